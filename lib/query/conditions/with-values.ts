import type { ScopeValues } from '../access/row-scope';
import { RequestError } from '../errors/errors';
import type { Contract, Filter } from '../fields/contract';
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

/** Turns an id, given as a single value or as an object, into an object of the id's fields. */
export function idValues({ id: fields }: Contract, id: unknown): Row {
  const has = (name: string) => typeof id === 'object' && id !== null && name in id;
  return Object.fromEntries(
    fields.map(({ name }) => [name, has(name) ? (id as Row)[name] : fields.length === 1 ? id : undefined]),
  );
}

/** Narrows a query to one id. */
export function withId<T>(query: ListQuery<T>, id: unknown): ListQuery<T> {
  const { contract, settings } = query.state;
  const given = idValues(contract, id);
  const values = contract.id.map((field) => {
    const operand = toOperand(field, given[field.name], settings.timezone);
    if (operand instanceof Invalid) throw RequestError.invalid(operand.at(field.name));
    return { path: { relations: [], field }, operands: [operand] };
  });
  return withValues(query, values);
}
