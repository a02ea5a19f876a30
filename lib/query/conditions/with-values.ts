import type { ScopeValues } from '../access/row-scope';
import { RequestError } from '../errors/errors';
import type { Filter } from '../fields/contract';
import { nameOf } from '../fields/field-path';
import type { ListQuery } from '../list-query';
import type { Row } from '../rows/row';
import { Invalid } from '../values/invalid';
import { toOperand } from '../values/operand';
import { comparison } from './comparison';
import { and, some } from './condition';
import type { FilterUse } from './filter-condition';

/** Narrows a query to the rows whose fields have some values. Unlike `where`, this shows in `query.filters`. */
export function withValues<T>(query: ListQuery<T>, values: readonly ScopeValues[]): ListQuery<T> {
  if (values.length === 0) return query;
  const { contract, condition, uses } = query.state;
  const tests = values.map(({ path, operands }) => some(path.relations, comparison(path.field, 'eq', operands)));
  const added = values.map(({ path, operands }): FilterUse => {
    const filter = { name: nameOf(path), targets: [path] } as Partial<Filter> as Filter;
    return { filter, contract, relations: [], operator: 'eq', operands, exactCase: true, negation: undefined };
  });
  return query.with({ condition: and([condition, ...tests]), uses: [...uses, ...added] });
}

/** Narrows a query to one id: a value, or an object of the id's fields. */
export function withId<T>(query: ListQuery<T>, id: unknown): ListQuery<T> {
  const { contract, settings } = query.state;
  const values = contract.id.map((field) => {
    const isObject = typeof id === 'object' && id !== null && field.name in id;
    const value = isObject ? (id as Row)[field.name] : contract.id.length === 1 ? id : undefined;
    const operand = toOperand(field, value, settings.timezone);
    if (operand instanceof Invalid) throw RequestError.invalid(operand.at(field.name));
    return { path: { relations: [], field }, operands: [operand] };
  });
  return withValues(query, values);
}
