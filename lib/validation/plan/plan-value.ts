import type { Field } from '../../query/contract';
import { Invalid } from '../../query/values/invalid';
import { parseValue } from '../../query/values/parse-value';
import { dateOf } from '../../query/values/period';
import { readJsonValue } from '../../query/values/read-json-value';
import type { Scalar } from '../../query/values/value-type';
import { isPlainObject } from '../is-plain-object';
import { checkJson } from './check-json';
import type { FieldPlan } from './plan';

export interface ValueHints {
  /** The property's reflected type, such as `Buffer`. */
  readonly reflected: unknown;
  /** The class in `@Type`. */
  readonly target: unknown;
  /** Whether only class-validator's rules judge the form of the text. */
  readonly leftToRules: boolean;
  readonly timeZone: string;
}

const WRITTEN_AS_TEXT = new Set(['bigint', 'decimal', 'date', 'datetime', 'uuid', 'byte']);
const givenTwice = new Invalid('invalid_type', 'must be given once');

/** Builds the function that checks one value's type, and gives it as the property is declared to hold it. */
export function planValue(field: Field, hints: ValueHints): FieldPlan['read'] {
  const { target, timeZone } = hints;
  const hold = holderFor(field, hints);
  // `@IsDateString` and `@IsUUID` have their own idea of the form, and their users expect the text as it was sent.
  const keptAsSent = hints.leftToRules && !hold && WRITTEN_AS_TEXT.has(field.type);
  const shape = keptAsSent ? ({ type: 'string' } as const) : field;
  const castsText = target === Number || target === Boolean;

  if (field.type === 'json') return (value) => (field.declared && checkJson(field, value, timeZone)) || value;
  return (value, isText) => {
    if (typeof value === 'bigint') value = String(value);
    else if (typeof value === 'object' && value !== null) {
      if (Array.isArray(value) && isText) return givenTwice;
      // Only a transform, a default or an upload plugin can have made a Date, a Buffer or a value object.
      if (!Array.isArray(value) && !isPlainObject(value)) return value;
    } else if (target === String && value !== null) value = String(value as Scalar);
    else if (target === Date && typeof value === 'number') value = new Date(value).toJSON() as unknown;

    const read =
      typeof value === 'string' && (isText || castsText)
        ? parseValue(shape, value, timeZone)
        : readJsonValue(shape, value, timeZone);
    if (read instanceof Invalid || keptAsSent) return read;
    if (field.type === 'decimal' && decimalsOf(read as string) > (field.scale ?? Infinity)) {
      return new Invalid('out_of_range', `must have at most ${field.scale} digits after the point`);
    }
    if (hold) return hold(read as string);
    return field.type === 'datetime' ? (read as string).replace(/000Z$/, 'Z') : read;
  };
}

function holderFor(
  { type, holdsDate }: Field,
  { reflected, target }: ValueHints,
): ((canonical: string) => unknown) | undefined {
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

function decimalsOf(decimal: string): number {
  const point = decimal.indexOf('.');
  let end = decimal.length;
  while (decimal[end - 1] === '0') end--;
  return point < 0 ? 0 : end - point - 1;
}
