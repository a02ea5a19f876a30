import { isOperator, takesList, type OperatorRegistry } from '../../query/conditions/operators';
import { splitBrackets, type QueryParameter } from '../query-string';
import type { FieldTerm } from '../terms';
import { splitList } from './split-quoted';

/** `name=x`, `name[op]=x`, `name[not][op]=x` and `name[op][]=x`, as terms. */
export function readFilters(parameters: Iterable<QueryParameter>, custom: OperatorRegistry): FieldTerm[] {
  const terms: FieldTerm[] = [];
  const gathering = new Map<string, string[]>();

  for (const { name, value } of parameters) {
    const [path, ...keys] = splitBrackets(name);
    const isItem = keys.length > 0 && /^\d*$/.test(keys.at(-1)!);
    if (isItem) keys.pop();
    const negated = keys[0] === 'not';
    if (negated) keys.shift();
    const operator = keys.length > 0 ? keys.join('][') : undefined;
    const list = operator !== undefined && takesList(operator, custom);

    // Repeats of a bare name are ORed, and repeats of a list operator add items. Repeats of any other operator are
    // ANDed.
    const gathers = operator === undefined || isItem || (list && !(operator === 'between' && value.includes(',')));
    const key = `${path}[${negated}][${operator}][${isItem && !list}]`;
    // Lists are split here, so that whole items and comma-separated ones can meet in one term.
    const added = list && !isItem ? splitList(value) : value === '' ? [] : [value];
    const gathered = gathers ? gathering.get(key) : undefined;
    if (gathered) {
      gathered.push(...added);
      continue;
    }
    if (gathers) gathering.set(key, added);
    terms.push({
      kind: 'field',
      path,
      operator,
      values: added,
      split: operator === undefined && !isItem ? splitList : list ? (item) => [item] : undefined,
      negation: negated ? 'complement' : undefined,
      optional: !negated && (operator === undefined || !isOperator(operator, custom)),
    });
  }
  // Only quotes can have kept an empty item.
  return terms.map((term) => (term.values.includes('') ? { ...term, literal: true } : term));
}
