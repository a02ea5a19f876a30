import { Invalid } from './invalid';
import { notAMember, parseBase64, parseValue } from './parse-value';
import type { Scalar, ValueShape, ValueType } from './value-type';

const expected: Record<Exclude<ValueType, 'enum' | 'json'>, readonly [jsonType: string, name: string]> = {
  string: ['string', 'a string'],
  integer: ['number', 'an integer'],
  bigint: ['string', 'an integer in a string'],
  number: ['number', 'a number'],
  decimal: ['string', 'a decimal number in a string'],
  boolean: ['boolean', 'true or false'],
  date: ['string', 'a string in the form YYYY-MM-DD'],
  datetime: ['string', 'a string such as 2026-01-31T12:00:00Z'],
  uuid: ['string', 'a UUID'],
  byte: ['string', 'a base64 string'],
  binary: ['string', 'a string'],
};

/**
 * Checks a parsed JSON value, without coercion, and gives its canonical form. A bigint or decimal may also be a JSON
 * number, as long as that cannot have lost digits. A `json` value is the caller's to check.
 */
export function readJsonValue(shape: ValueShape, value: unknown, timeZone: string): Scalar | Invalid {
  const { type, members = [] } = shape;
  if (type === 'json') return value as Scalar;
  if (type === 'enum') return members.find((member) => member === value) ?? notAMember(members);
  if ((type === 'bigint' || type === 'decimal') && typeof value === 'number' && isExact(value)) value = String(value);

  const [jsonType, name] = expected[type];
  if (typeof value !== jsonType) return new Invalid('invalid_type', `must be ${name}`);
  if (
    type === 'boolean' ||
    (type === 'number' && Number.isFinite(value)) ||
    (type === 'integer' && Number.isSafeInteger(value))
  ) {
    return value as Scalar;
  }
  return type === 'byte' ? parseBase64(value as string) : parseValue(shape, String(value), timeZone);
}

function isExact(value: number): boolean {
  return Number.isInteger(value) ? Number.isSafeInteger(value) : Number(value.toPrecision(15)) === value;
}
