import type {
  AggregateGroup,
  AggregationPlan,
  Facet,
  FacetValue,
  FieldPath,
  Measure,
  Scalar,
} from 'nestjs-apivalk/source';
import type { Finder, Hit } from './finder';

const ascending = (path: FieldPath) => ({ ...path, descending: false, nullsFirst: false });

export function aggregate(finder: Finder, rows: Hit[], { measures, groups = [] }: AggregationPlan): AggregateGroup[] {
  const keys = groups.map(({ path }) => ascending(path));
  const found = new Map<string, Hit[]>(keys.length === 0 ? [['[]', []]] : []);
  for (const row of finder.sorted(rows, keys)) {
    const name = JSON.stringify(keys.map((key) => finder.along(row, key)));
    found.set(name, [...(found.get(name) ?? []), row]);
  }
  return [...found].map(([name, members]) => ({
    count: members.length,
    group: JSON.parse(name),
    measures: measures.map((measure) => {
      const values = members.flatMap((row) => finder.along(row, measure.path) ?? []);
      return { count: values.length, value: values.length > 0 ? combined(finder, measure, values) : null };
    }),
  }));
}

function combined(finder: Finder, { kind, path: { field } }: Measure, values: Scalar[]): unknown {
  if (kind === 'min' || kind === 'max')
    return values.sort((a, b) => finder.compare(field, a, b)).at(kind === 'min' ? 0 : -1);
  if (field.type === 'bigint') return values.reduce((sum, value) => sum + BigInt(value), 0n);
  if (field.type !== 'decimal') return values.reduce<number>((sum, value) => sum + Number(value), 0);
  const unit = 10 ** field.scale!;
  return (values.reduce<number>((sum, value) => sum + Math.round(Number(value) * unit), 0) / unit).toFixed(field.scale);
}

export function countFacet(finder: Finder, name: string, { path, condition }: Facet): FacetValue[] {
  const split = path.relations.findLastIndex(({ many }) => many) + 1;
  const rest = { relations: path.relations.slice(split), field: path.field };
  const counts = new Map<Scalar | null, number>();
  for (const row of finder.matching(name, condition)) {
    const values = finder.follow(row, path.relations.slice(0, split)).map((holder) => finder.along(holder, rest));
    for (const value of new Set(values)) counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  return [...counts]
    .sort(([a, many], [b, more]) => more - many || finder.compareKeys([ascending(path)], [a], [b]))
    .map(([value, count]) => ({ value, count }));
}
