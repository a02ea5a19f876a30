import type { AggregateGroup, AggregationPlan, Measure } from '../../query/rows/aggregation';
import { compareValues } from '../../query/values/compare-values';
import { Decimal } from '../../query/values/decimal';
import type { Scalar } from '../../query/values/value-type';
import { compareKeys, type ArrayQuery, type Keyed } from './array-query';

export function aggregateRows(
  reader: ArrayQuery,
  rows: readonly object[],
  { measures, groups = [] }: AggregationPlan,
): AggregateGroup[] {
  const keys = groups.map(({ path }) => ({ ...path, descending: false, nullsFirst: false }));
  reader.admit([...groups, ...measures].flatMap(({ path }) => path.relations));

  const grouped: { group: Keyed['keys']; rows: object[] }[] = keys.length === 0 ? [{ group: [], rows: [] }] : [];
  for (const keyed of reader.sort(rows, keys)) {
    const last = grouped.at(-1);
    if (last && compareKeys(keys, last.group, keyed.keys) === 0) last.rows.push(keyed.row);
    else grouped.push({ group: keyed.keys, rows: [keyed.row] });
  }

  return grouped.map(({ group, rows }) => ({
    count: rows.length,
    group,
    measures: measures.map((measure) => {
      const values = rows.flatMap((row) => reader.value(measure.path, row) ?? []);
      return { value: values.length > 0 ? values.reduce(combiner(measure)) : null, count: values.length };
    }),
  }));
}

function combiner({ kind, path: { field } }: Measure): (a: Scalar, b: Scalar) => Scalar {
  if (kind === 'min') return (a, b) => (compareValues(field.type, a, b) <= 0 ? a : b);
  if (kind === 'max') return (a, b) => (compareValues(field.type, a, b) >= 0 ? a : b);
  return (a, b) =>
    typeof a === 'number'
      ? a + Number(b)
      : Decimal.parse(String(a))!
          .plus(Decimal.parse(String(b))!)
          .toString();
}
