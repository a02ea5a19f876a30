import { allowedOperators, takesList } from '../../../query/conditions/operators';
import type { FormSpelling } from '../../form/form-spelling';
import type { ListDefinition } from '../../syntax';
import { meaningOf } from '../parsing/meanings';
import { splitTests, suffixes, takesRepeats } from './parameter-names';

const nullWords = { type: 'enum', members: ['null', 'not_null'] } as const;

export function doctrinePaginatorSpelling(list: ListDefinition, order: string, direction: string): FormSpelling {
  const { parameters, strategy, operators } = list.settings;
  const reserved = list.syntax.reserved(list);
  const kept = (name: string | false) => name !== false && reserved.includes(name) && name;
  const withoutIndex = (name: string) => name.replace(/\[\d*\]$/, '');
  const testsIn = (name: string) => splitTests(list, withoutIndex(name));
  const operatorName: FormSpelling['operatorName'] = (path, operator, end) =>
    `${path}__${operator === 'contains' ? 'like' : operator}${end === undefined ? '' : `[${end}]`}`;

  return {
    names: {
      search: kept(parameters.search),
      scope: kept(parameters.scope),
      expression: false,
      limit: parameters.limit === 'limit' ? 'rpp' : parameters.limit,
      position: parameters[strategy],
      order,
      direction,
    },
    subjects: (name) => (reserved.includes(name) ? [name] : testsIn(name).map(({ path }) => path)),
    properties: (name) => (name === direction ? [order] : testsIn(name).map(({ property }) => property)),
    read(name, filter) {
      const { property, suffix } = testsIn(name)[0]!;
      const index = name === property ? undefined : name.slice(property.length + 1, -1);
      const allowed = allowedOperators(filter, operators);
      const meaning = meaningOf(suffixes, suffix === 'is' ? 'null' : suffix);
      const operator = meaning.orFirst && !allowed.includes('eq') ? allowed[0]! : meaning.operator!;
      const joinsRepeats = index !== undefined || takesRepeats(name);
      const isList = joinsRepeats && !index && operator !== 'between' && takesList(operator, operators);
      const test = { operator, negated: meaning.negation !== undefined, index, joinsRepeats };
      return { ...test, list: isList ? 'repeats' : undefined, ...(suffix === 'is' && { shape: nullWords }) };
    },
    plainName(path, filter, several) {
      const operator = allowedOperators(filter, operators)[0]!;
      // `__like` means `contains`, so the operator `like` has no suffix.
      const name = operator === 'eq' || operator === 'like' ? path : operatorName(path, operator);
      return several || takesList(operator, operators) ? `${name}[]` : name;
    },
    operatorName,
    isRangeEnd: (name) => withoutIndex(name).endsWith('__between'),
  };
}
