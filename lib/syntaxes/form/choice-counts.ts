import type { ListSettings } from '../../query/list-settings';
import type { Facets } from '../../query/rows/facets';
import type { ValueShape } from '../../query/values/value-type';

/** Looks up the number of rows for a choice in its filter's facet, if there is one. */
export function choiceCounts(facets: Facets | undefined, path: string, { type }: ValueShape, { limits }: ListSettings) {
  // A datetime's choice may be a whole day, which is no value of the facet.
  if (!facets || !Object.hasOwn(facets, path) || type === 'datetime') return undefined;
  const values = facets[path]!;
  const keyOf = (value: unknown) => (type === 'decimal' || type === 'number' ? Number(value) : String(value));
  const counts = new Map(
    values.flatMap(({ value, count }) => (value === null ? [] : [[keyOf(value), count] as const])),
  );
  // A facet that has reached its limit says nothing about the values that it lacks.
  const otherwise = values.length < limits.facetValues ? 0 : undefined;
  return (choice: string) => counts.get(keyOf(choice)) ?? otherwise;
}
