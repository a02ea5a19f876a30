import { allowedOperators, takesList } from '../../query/conditions/operators';
import { isRefinement } from '../native/read-refinements';
import { splitBrackets } from '../query-string';
import type { ListDefinition } from '../syntax';
import type { FormSpelling } from './form-spelling';

export function nativeSpelling({
  contract,
  settings: { parameters, strategy, operators },
}: ListDefinition): FormSpelling {
  const { search, scope, filter: expression, limit, order_by: order, [strategy]: position } = parameters;
  const base = (name: string) => [isRefinement(contract, name) ? name : splitBrackets(name)[0]];

  return {
    names: { search, scope, expression, limit, position, order, direction: false },
    subjects: base,
    properties: base,
    read(name, filter) {
      const [, ...keys] = splitBrackets(name);
      const index = /^\d*$/.test(keys.at(-1) ?? 'none') ? keys.pop() : undefined;
      const negated = keys[0] === 'not';
      const written = keys.slice(Number(negated)).join('][');
      const operator = written || allowedOperators(filter, operators)[0]!;
      const list = index === undefined && takesList(operator, operators) ? 'commas' : undefined;
      return { operator, negated, index, list, joinsRepeats: !written || index !== undefined || list !== undefined };
    },
    plainName: (path) => path,
    operatorName: (path, operator, end) => `${path}[${operator}]${end === undefined ? '' : `[${end}]`}`,
    isRangeEnd: (name, value) => name.includes('[between]') && (!name.endsWith('[between]') || !value.includes(',')),
  };
}
