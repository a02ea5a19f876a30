import { holderFor } from '../../contract/rules/holder-for';
import type { Rule } from '../../contract/rules/rule';
import type { Field } from '../../query/fields/contract';
import { Invalid } from '../../query/values/invalid';
import { isPlainObject } from '../../query/values/is-plain-object';
import { checkText, parseValue } from '../../query/values/parse-value';
import { readJsonValue } from '../../query/values/read-json-value';
import type { ValueShape } from '../../query/values/value-type';
import { checkJson } from './check-json';
import type { FieldPlan } from './plan';

export interface ValueHints {
  /** The property's reflected type, such as `Buffer`. */
  readonly reflected: unknown;
  /** The class in `@Type`. */
  readonly target: unknown;
  /** Whether the text's format is checked only by class-validator's rules. */
  readonly leftToRules: boolean;
  readonly rules: readonly Rule[];
  readonly timeZone: string;
}

const WRITTEN_AS_TEXT = new Set(['bigint', 'decimal', 'date', 'datetime', 'uuid', 'byte']);
const ASKS_FOR_TEXT = new Set(['isNumberString', 'isBooleanString']);
const givenTwice = new Invalid('invalid_type', 'must be given once');

/** Builds the function that checks one value's type, and converts the value to the property's declared type. */
export function planValue(field: Field, hints: ValueHints): FieldPlan['read'] {
  const { type, members, scale = Infinity } = field;
  const { target, timeZone } = hints;
  if (type === 'json') return (value) => (field.declared && checkJson(field, value, timeZone)) || value;

  const hold = holderFor(field, hints);
  // `@IsDateString` and `@IsUUID` check the format by their own rules, and their users expect the text as it was sent.
  const keptAsSent = hints.leftToRules && !hold && WRITTEN_AS_TEXT.has(type);
  const shape: ValueShape = { type: keptAsSent ? 'string' : type, members };
  const castsText = target === Number || target === Boolean || hints.rules.some(({ name }) => ASKS_FOR_TEXT.has(name));

  function read(value: unknown, isText: boolean): unknown {
    if (typeof value === 'object' && value !== null) {
      if (Array.isArray(value) && isText) return givenTwice;
      // Only a transform or an upload plugin can have made a Date, a Buffer or a value object.
      if (!Array.isArray(value) && !isPlainObject(value)) return value;
    }
    if (typeof value === 'bigint') value = String(value);
    else if (target === String && (typeof value === 'number' || typeof value === 'boolean')) value = String(value);
    else if (target === Date && typeof value === 'number') value = new Date(value).toJSON();

    const typed =
      typeof value === 'string' && (isText || castsText)
        ? parseValue(shape, value, timeZone)
        : readJsonValue(shape, value, timeZone);
    if (typeof typed !== 'string' || keptAsSent) return typed;
    if (type === 'decimal' && decimalsOf(typed) > scale) {
      return new Invalid('out_of_range', `must have at most ${scale} digits after the point`);
    }
    if (hold) return hold(typed);
    return type === 'datetime' ? typed.replace(/000Z$/, 'Z') : typed;
  }

  // Fast paths, since most values need no conversion.
  if (shape.type === 'string')
    return (value, isText) => (typeof value === 'string' ? (checkText(value) ?? value) : read(value, isText));
  if (type === 'integer') return (value, isText) => (Number.isSafeInteger(value) ? value : read(value, isText));
  if (type === 'number') return (value, isText) => (Number.isFinite(value) ? value : read(value, isText));
  return read;
}

function decimalsOf(decimal: string): number {
  const point = decimal.indexOf('.');
  let end = decimal.length;
  while (decimal[end - 1] === '0') end--;
  return point < 0 ? 0 : end - point - 1;
}
