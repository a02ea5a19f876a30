import { isDate, isUint8Array } from 'node:util/types';
import { formatDecimal } from './decimal';
import { instantAt, parsePeriod } from './period';
import type { Scalar, ValueShape } from './value-type';

const STORED_UTC = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.(\d{1,6}))?(?:\+00|Z)?$/;

/** The canonical form of a value as a driver or an array holds it. A datetime without an offset is UTC. */
export function fromStored({ type, members, scale }: ValueShape, value: NonNullable<unknown>): Scalar {
  switch (type) {
    case 'integer':
    case 'number':
      return Number(value);
    case 'bigint':
      return formatDecimal(textOf(value), 0);
    case 'decimal':
      return formatDecimal(textOf(value), scale);
    case 'boolean':
      return isUint8Array(value) ? value[0] !== 0 : Boolean(value) && value !== '0' && value !== 'false';
    case 'date':
      return textOf(value).replace(/(?<=^\d{4}-\d\d-\d\d)[T ]\d.*/, '');
    case 'datetime':
      return storedInstant(value);
    case 'enum':
      return typeof members?.[0] === 'string'
        ? textOf(value)
        : (members?.find((member) => String(member) === textOf(value)) ?? textOf(value));
    case 'byte':
    case 'binary':
      return isUint8Array(value) ? Buffer.from(value).toString(type === 'byte' ? 'base64' : 'latin1') : textOf(value);
    case 'string':
    case 'uuid':
    case 'json':
      return textOf(value);
  }
}

function textOf(value: NonNullable<unknown>): string {
  if (typeof value === 'string') return value;
  // A Date, or an object of a date or decimal library. The `toString` of some is meant for people.
  const json: unknown = typeof value === 'object' && !isUint8Array(value) && (value as Partial<Date>).toJSON?.();
  if (typeof json === 'string' || (json === null && isDate(value))) return json as string;
  return (value as { toString(): string }).toString();
}

function storedInstant(value: NonNullable<unknown>): string {
  if (typeof value === 'number') return instantAt(value);
  // Temporal adds the zone's name to the offset.
  const text = typeof value === 'string' ? value : textOf(value).replace(/\[.*\]$/, '');
  return utcInstant(text, 6) ?? parsePeriod(text, 'UTC')?.start ?? text;
}

/** Formats stored UTC text as RFC 3339, with `digits` fractional digits. Returns `undefined` for any other text. */
export function utcInstant(text: string, digits: 3 | 6): string | undefined {
  const utc = STORED_UTC.exec(text);
  if (!utc) return undefined;
  return `${text.slice(0, 10)}T${text.slice(11, 19)}.${(utc[1] ?? '').padEnd(digits, '0').slice(0, digits)}Z`;
}
