import type { ValueShape, ValueType } from '../query/values/value-type';
import type { Schema } from './syntax';

const schemas: Record<Exclude<ValueType, 'enum'>, Schema> = {
  string: { type: 'string' },
  integer: { type: 'integer' },
  bigint: { type: 'string', format: 'int64', pattern: '^-?\\d+$' },
  number: { type: 'number' },
  decimal: { type: 'string', format: 'decimal', pattern: '^-?\\d+(\\.\\d+)?$' },
  boolean: { type: 'boolean' },
  date: { type: 'string', format: 'date' },
  datetime: { type: 'string', format: 'date-time' },
  uuid: { type: 'string', format: 'uuid' },
  byte: { type: 'string', format: 'byte' },
  binary: { type: 'string', format: 'binary' },
  json: {},
};

/** The OpenAPI schema of one value. */
export function valueSchema({ type, members = [] }: ValueShape): Schema {
  if (type !== 'enum') return { ...schemas[type] };
  const kinds = [...new Set(members.map((member) => typeof member))];
  return { ...(kinds.length === 1 && { type: kinds[0] }), enum: [...members] };
}
