import type { Field } from '../../query/fields/contract';
import { canonical, scalarValue } from '../../query/in-memory/read-row';
import type { Row } from '../../query/rows/row';
import type { Scalar } from '../../query/values/value-type';

/**
 * Converts a field's stored value, or one item of an array, to the form that conditions and `compareValues` use. Inside
 * JSON, a value whose type differs from the declared one counts as NULL.
 */
export function scalarOf(field: Field, value: unknown): Scalar | null {
  if (value == null) return null;
  if (field.from.length === 1 || field.derivation || field.computed) return canonical(field, value);
  return scalarValue(field, field.from.reduceRight<unknown>((inner, name) => ({ [name]: inner }), value) as Row);
}
