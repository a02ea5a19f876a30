import type { Field } from '../../query/fields/contract';
import { parseValue } from '../../query/values/parse-value';
import { dateOf } from '../../query/values/period';

/**
 * Returns a function that converts a value's text to the property's declared type, such as `Date` or `Buffer`. Returns
 * `undefined` if the property holds text. `target` is the class in `@Type`.
 */
export function holderFor(
  field: Field,
  { reflected, target }: { readonly reflected: unknown; readonly target?: unknown },
): ((canonical: string) => unknown) | undefined {
  const { type, holdsDate } = field;
  if (holdsDate || target === Date) {
    if (type === 'datetime') return dateOf;
    if (type === 'date') return (day) => new Date(day);
  }
  if ((type === 'byte' || type === 'binary') && (reflected === Buffer || reflected === Uint8Array)) {
    return (text) => Buffer.from(text, type === 'byte' ? 'base64' : 'latin1');
  }
  if (type === 'bigint' && reflected === BigInt) return BigInt;
  if ((type === 'bigint' || type === 'decimal') && reflected === Number)
    return type === 'bigint' ? toSafeInteger : Number;
  return undefined;
}

function toSafeInteger(text: string): unknown {
  return parseValue({ type: 'integer' }, text, 'UTC');
}
