import { Decimal, isNumberText, MOST_DIGITS, MOST_EXPONENT } from './decimal';
import { Invalid } from './invalid';
import { isBeyondYears, parseDay, parsePeriod } from './period';
import { isNumeric, type Scalar, type ValueShape } from './value-type';

const INTEGER = /^[+-]?\d+$/;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const BASE64 = /^[\w+/-]*={0,2}$/;
const UNSTORABLE = /[\0\p{Surrogate}]/u;

const booleans = new Map([
  ...['true', '1', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', '0', 'no', 'off'].map((word) => [word, false] as const),
]);

const tooManyDigits = new Invalid('out_of_range', `must have at most ${MOST_DIGITS} digits`);

export const notDatetime = new Invalid(
  'invalid_type',
  'must be a date and time such as 2026-01-31T12:00:00Z, or a date such as 2026-01-31',
);

/** Refuses text that a database cannot store: NUL characters and lone surrogates. */
export function checkText(text: string): Invalid | undefined {
  return UNSTORABLE.test(text)
    ? new Invalid('invalid_encoding', 'must be UTF-8 text without NUL characters')
    : undefined;
}

/** Reads a value from text, such as a URL's, into its canonical form. */
export function parseValue(
  shape: ValueShape,
  raw: string,
  timeZone: string,
  mostExponent = MOST_EXPONENT,
): Scalar | Invalid {
  if (shape.type === 'binary') return /[^\0-\xff]/.test(raw) ? mustBe('bytes: characters from U+0000 to U+00FF') : raw;
  const unstorable = checkText(raw);
  if (unstorable) return unstorable;

  const text = raw.trim();
  if (text.length > MOST_DIGITS + 2 && isNumeric(shape.type)) return tooManyDigits;
  switch (shape.type) {
    case 'string':
    case 'json':
      return raw;
    case 'integer':
      if (!INTEGER.test(text)) return notANumber(text, 'an integer');
      return Number.isSafeInteger(Number(text)) ? Number(text) + 0 : outOfRange(`${Number.MAX_SAFE_INTEGER}`);
    case 'bigint':
      return INTEGER.test(text) ? BigInt(text).toString() : notANumber(text, 'an integer');
    case 'number':
      if (!isNumberText(text)) return notANumber(text, 'a number');
      return Number.isFinite(Number(text)) ? Number(text) + 0 : outOfRange('1e308');
    case 'decimal':
      if (Number(/e[+-]?(\d+)$/i.exec(text)?.[1]) > mostExponent && isNumberText(text))
        return new Invalid('out_of_range', `must have an exponent from -${mostExponent} to ${mostExponent}`);
      return Decimal.parse(text)?.toString() ?? notANumber(text, 'a decimal number');
    case 'boolean':
      return booleans.get(text.toLowerCase()) ?? mustBe('true or false');
    case 'date':
      return parseDay(text) === undefined ? mustBe('a real day in the form YYYY-MM-DD') : text;
    case 'datetime':
      if (isBeyondYears(text, timeZone)) return new Invalid('out_of_range', 'must lie in the years 1 to 9999 in UTC');
      return parsePeriod(text, timeZone)?.start ?? notDatetime;
    case 'uuid':
      return UUID.test(text) ? text.toLowerCase() : mustBe('a UUID');
    case 'enum':
      return parseMember(shape.members ?? [], raw);
    case 'byte':
      return parseBase64(raw.replaceAll(' ', '+'));
  }
}

function parseMember(members: readonly (string | number)[], raw: string): Scalar | Invalid {
  const exact =
    members.find((member) => String(member) === raw) ?? members.find((member) => String(member) === raw.trim());
  if (exact !== undefined) return exact;
  const [only, other] = members.filter((member) => String(member).toLowerCase() === raw.trim().toLowerCase());
  return only !== undefined && other === undefined ? only : notAMember(members);
}

export function notAMember(members: readonly (string | number)[]): Invalid {
  return new Invalid('invalid_value', `must be one of: ${members.join(', ')}`);
}

export function parseBase64(text: string): string | Invalid {
  const valid = BASE64.test(text) && (text.endsWith('=') ? text.length % 4 === 0 : text.length % 4 !== 1);
  return valid ? Buffer.from(text, 'base64').toString('base64') : mustBe('base64');
}

function mustBe(what: string): Invalid {
  return new Invalid('invalid_type', `must be ${what}`);
}

function notANumber(text: string, what: string): Invalid {
  return mustBe(/^[+-]?\d+,\d+$/.test(text) ? `${what}; use a point, not a comma, before decimals` : what);
}

function outOfRange(bound: string): Invalid {
  return new Invalid('out_of_range', `must be between -${bound} and ${bound}`);
}
