import type { AggregationPlan, Measure } from '../../query/rows/aggregation';
import type { Schema } from '../../syntaxes/syntax';
import { valueSchema } from '../../syntaxes/value-schema';
import { nullable } from './nullable';
import { objectSchema } from './object-schema';

type Entry = readonly [name: string, schema: Schema];

const allOf = (entries: readonly Entry[]) =>
  objectSchema(entries.map(([name, schema]) => ({ name, schema, required: true })));

export function aggregatesSchema({ measures, groups }: AggregationPlan): Schema {
  const parts = [...new Set(measures.map(({ kind }) => kind))].map((part): Entry => {
    const values = measures.filter(({ kind }) => kind === part);
    return [part, allOf(values.map((measure) => [measure.name, nullable(measureSchema(measure))]))];
  });
  const count: Entry = ['count', { type: 'integer' }];
  if (!groups) return allOf([count, ...parts]);

  const keys = groups.map(({ name, path: { field, relations } }): Entry => {
    const schema = valueSchema(field);
    return [name, field.nullable || relations.length > 0 ? nullable(schema) : schema];
  });
  return { type: 'array', items: allOf([count, ['group', allOf(keys)], ...parts]) };
}

function measureSchema({ kind, path: { field } }: Measure): Schema {
  if (kind !== 'avg') return valueSchema(field);
  return valueSchema({ type: field.type === 'bigint' || field.type === 'decimal' ? 'decimal' : 'number' });
}
