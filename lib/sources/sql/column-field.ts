import type { Field } from '../../query/fields/contract';

const fields = new Map<string, Field>();

/** A field for a mapping's property that the DTO may not have. As a `string` it takes the column's own type in SQL. */
export function columnField(property: string, array = false): Field {
  const key = `${Number(array)}${property}`;
  let field = fields.get(key);
  if (!field) {
    const from = property.split('.');
    field = { name: from.at(-1)!, from, type: 'string', array, hidden: true } as Partial<Field> as Field;
    fields.set(key, field);
  }
  return field;
}
