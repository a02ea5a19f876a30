import { isDate, isUint8Array } from 'node:util/types';
import { Invalid } from './invalid';
import { notDatetime, parseValue } from './parse-value';
import { parsePeriod, type Period } from './period';
import type { Scalar, ValueShape } from './value-type';

/** What a field is compared with. A datetime is the period that it covers. */
export type Operand = Scalar | Period;

/** A filter's value is never stored or sent back, so it may be as large as any double. */
const MOST_BOUND_EXPONENT = 324;

export function parseOperand(shape: ValueShape, text: string, timeZone: string): Operand | Invalid {
  if (shape.type === 'datetime') return parsePeriod(text.trim(), timeZone) ?? notDatetime;
  const value = parseValue(shape, text, timeZone, MOST_BOUND_EXPONENT);
  // A UUID keeps its letter case here, because a text column may hold it in capitals.
  return shape.type === 'uuid' && !(value instanceof Invalid) ? text.trim() : value;
}

/** Reads a value that code gave: a scalar, a Date, bytes, or the text that a client would send. */
export function toOperand(shape: ValueShape, value: unknown, timeZone: string): Operand | Invalid {
  const text = textOf(shape, value);
  return text === undefined
    ? new Invalid('invalid_type', `must be a single ${shape.type} value`)
    : parseOperand(shape, text, timeZone);
}

function textOf({ type }: ValueShape, value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean') return String(value);
  if (isDate(value))
    return Number.isNaN(value.getTime()) ? undefined : value.toISOString().slice(0, type === 'date' ? 10 : 24);
  if (isUint8Array(value)) {
    const bytes = Buffer.from(value);
    // MySQL's BIT is a number that drivers give as bytes.
    if (type === 'bigint') return BigInt(`0x0${bytes.toString('hex')}`).toString();
    return bytes.toString(type === 'byte' ? 'base64' : 'latin1');
  }
  return undefined;
}
