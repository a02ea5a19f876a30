import { some, TRUE, type Condition } from '../conditions/condition';
import type { Field } from '../fields/contract';
import type { ListQuery } from '../list-query';
import type { Reference } from './schema';

/** The fields of a reference that the caller may choose a value for. */
export function openFields<T>(query: ListQuery<T>, { fields }: Reference): Field[] {
  const { values } = query.scopeOf(query.state.contract);
  return fields.filter((field) => !values.some(({ path }) => path.field === field && path.relations.length === 0));
}

/** Whether a reference leads to the parent in the request's nested path. */
export function isParent<T>(query: ListQuery<T>, reference: Reference): boolean {
  const inPath = (field: Field) => query.state.parentFields?.includes(field) ?? false;
  const open = openFields(query, reference);
  if (reference.unknownTo === 'source') return open.some(inPath);
  return reference.certain && reference.fields.some(inPath) && open.every(inPath);
}

/** The conditions that the parents in a query's path are within the caller's reach. */
export function parentConditions<T>(query: ListQuery<T>, references: readonly Reference[]): Condition[] {
  const parents = references.filter((reference) => reference.isRestricted && isParent(query, reference));
  return parents.map(({ relation }) => some([relation], TRUE));
}
