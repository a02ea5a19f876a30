import type { ValidatorConstraintInterface } from 'class-validator';
import { isDate } from 'node:util/types';

const FOR_NUMBERS = new Set(['min', 'max', 'isPositive', 'isNegative', 'isDivisibleBy', 'isInt', 'isNumber']);
const FOR_TEXT = new Set([
  'isNumberString',
  'isBooleanString',
  'isDecimal',
  'isDateString',
  'isIso8601',
  'isRFC3339',
  'isBase64',
]);

/**
 * Wraps one of class-validator's own validators. Some would always fail on the typed value, such as `@Min(0)` on a
 * decimal's string or `@IsDateString()` on a `Date`, so they get the value converted to the form that they expect.
 */
export function builtInValidator(
  name: string,
  constraint: object,
  holdsExactNumber: boolean,
): ValidatorConstraintInterface {
  const validator = new (constraint as new () => Required<ValidatorConstraintInterface>)();
  const convert = FOR_TEXT.has(name) ? asText : holdsExactNumber && FOR_NUMBERS.has(name) ? asNumber : undefined;
  if (!convert) return validator;
  return {
    validate: (value, validation) => validator.validate(convert(value), validation),
    defaultMessage: (validation) => validator.defaultMessage(validation),
  };
}

function asNumber(value: unknown): unknown {
  return typeof value === 'string' || typeof value === 'bigint' ? Number(value) : value;
}

function asText(value: unknown): unknown {
  if (isDate(value)) return value.toJSON();
  if (Buffer.isBuffer(value)) return value.toString('base64');
  return typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint' ? String(value) : value;
}
