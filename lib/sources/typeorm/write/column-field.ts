import type { EntityMetadata } from 'typeorm';
import type { Field } from '../../../query/fields/contract';

export type Column = EntityMetadata['columns'][number];

const fields = new WeakMap<Column, Field>();

/** A field for a column that the DTO may not have. As a `string` it takes the column's own type in SQL. */
export function columnField(column: Column): Field {
  let field = fields.get(column);
  if (!field) {
    const { propertyName: name, propertyPath, isArray: array } = column;
    field = { name, from: propertyPath.split('.'), type: 'string', array, hidden: true } as Partial<Field> as Field;
    fields.set(column, field);
  }
  return field;
}
