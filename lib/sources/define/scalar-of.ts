import type { Field } from '../../query/fields/contract';
import { canonical, scalarValue } from '../../query/in-memory/read-row';
import type { Row } from '../../query/rows/row';
import type { Scalar } from '../../query/values/value-type';

/**
 * A field's stored value, or one item of an array, in the form that conditions have and `compareValues` takes. Inside
 * JSON, a value of another type than the declared one counts as NULL.
 */
export function scalarOf(field: Field, value: unknown): Scalar | null {
  if (value == null) return null;
  if (field.from.length === 1 || field.derivation || field.computed) return canonical(field, value);
  return scalarValue(field, field.from.reduceRight<unknown>((inner, name) => ({ [name]: inner }), value) as Row);
}
