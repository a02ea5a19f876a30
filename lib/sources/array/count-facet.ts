import type { Facet, FacetValue } from '../../query/rows/facets';
import { compareKeys, type ArrayQuery, type Keyed } from './array-query';

export function countFacet(
  reader: ArrayQuery,
  rows: readonly object[],
  { path, condition, limit }: Facet,
): FacetValue[] {
  const { relations, field } = path;
  reader.admit(relations);
  const split = relations.findLastIndex(({ many }) => many) + 1;
  const key = { relations: relations.slice(split), field, descending: false, nullsFirst: false };
  const values = reader.matching(rows, condition).flatMap((row) => {
    let holders = [row];
    for (const relation of relations.slice(0, split))
      holders = holders.flatMap((each) => reader.visible(relation, each));
    return holders.map((holder) => ({ row, keys: [reader.value(key, holder)] }));
  });

  const groups: { keys: Keyed['keys']; rows: Set<object> }[] = [];
  for (const { row, keys } of values.sort((a, b) => compareKeys([key], a.keys, b.keys))) {
    const last = groups.at(-1);
    if (last && compareKeys([key], last.keys, keys) === 0) last.rows.add(row);
    else groups.push({ keys, rows: new Set([row]) });
  }
  const counted = groups.map((group) => ({ value: group.keys[0], count: group.rows.size }));
  return counted.sort((a, b) => b.count - a.count).slice(0, limit);
}
