import type { Field } from '../query/fields/contract';
import type { ValueType } from '../query/values/value-type';

const fields = new Map<string, Field>();

/**
 * A hidden field for a source's property that the DTO may not have. With the type `string`, SQL uses the column's own
 * type.
 */
export function keyField(property: string, type: ValueType = 'string', array = false): Field {
  const key = `${type} ${array} ${property}`;
  let field = fields.get(key);
  if (!field) {
    const facts = { name: `#${property}`, from: property.split('.'), type, array, hidden: true, children: new Map() };
    fields.set(key, (field = facts as Partial<Field> as Field));
  }
  return field;
}

/**
 * The type for a key that joins to a DTO's field. An enum becomes a string or a number, as its members belong to that
 * field.
 */
export function typeLike(field: Field | undefined): ValueType | undefined {
  if (field?.type !== 'enum') return field?.type;
  return typeof field.members?.[0] === 'number' ? 'number' : 'string';
}
