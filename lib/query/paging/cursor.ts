import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import { RequestError } from '../errors/errors';
import type { SortKey } from '../fields/contract';
import { nameOf } from '../fields/field-path';
import { isNumberText, MOST_DIGITS } from '../values/decimal';
import { Invalid } from '../values/invalid';
import { checkText, parseValue } from '../values/parse-value';
import { parsePeriod } from '../values/period';
import type { ValueShape } from '../values/value-type';
import type { Position } from './paginator';

// Clients store tokens, so this format must open in every later release:
//   "1." base64url(JSON [backward as 0 or 1, ...position]) "." base64url(first 16 bytes of HMAC-SHA256)
// The HMAC also covers the order. Without a secret its key is empty, and it serves as a checksum.
// Format 2 is the same, except that a long key is [its beginning, base64url(first 16 bytes of its SHA-256)].

/** The size of a cursor's keys, in UTF-8 bytes, above which its token might not fit through a proxy. */
const MOST_BYTES = 1500;
const KEPT_CHARACTERS = 40;

export interface Cursor {
  readonly position: Position | undefined;
  readonly backward: boolean;
  /** For each key that is shortened in `position`, the digest of its full value. */
  readonly digests?: readonly (string | null)[] | undefined;
}

export const badCursor = new Invalid(
  'invalid_cursor',
  'is damaged, or was made for another order; start again without it',
);

/** @param mayShorten whether a long key may be shortened, because the source can read it from its row again. */
export function encodeCursor(
  { position = [], backward }: Cursor,
  keys: readonly SortKey[],
  secrets: readonly string[],
  mayShorten: (key: SortKey) => boolean = () => false,
): string {
  let [version, json] = [1, Buffer.from(JSON.stringify([Number(backward), ...position]))];
  if (json.length > MOST_BYTES) {
    const entries = position.map((value, at) => (value && mayShorten(keys[at]!) ? shortened(value) : value));
    if (entries.some(Array.isArray)) [version, json] = [2, Buffer.from(JSON.stringify([Number(backward), ...entries]))];
  }
  const signed = `${version}.${json.toString('base64url')}`;
  return `${signed}.${tag(signed, keys, secrets[0] ?? '')}`;
}

function shortened(key: string): string | [string, string] {
  if (key.length <= 2 * KEPT_CHARACTERS) return key;
  return [[...key.slice(0, 2 * KEPT_CHARACTERS)].slice(0, KEPT_CHARACTERS).join(''), keyDigest(key)];
}

export function keyDigest(key: string): string {
  return createHash('sha256').update(key).digest().toString('base64url', 0, 16);
}

export function decodeCursor(token: string, keys: readonly SortKey[], secrets: readonly string[]): Cursor | Invalid {
  const [, signed = '', payload = '', sent] = /^([12]\.([\w-]+))\.([\w-]{22})$/.exec(token) ?? [];
  const genuine = (secret: string) => timingSafeEqual(Buffer.from(sent!), Buffer.from(tag(signed, keys, secret)));
  if (sent === undefined || !(secrets.length > 0 ? secrets : ['']).some(genuine)) return badCursor;

  const [backward, ...entries] = parseArray(Buffer.from(payload, 'base64url').toString());
  const isShort = (entry: unknown, at: number): entry is [string, string] =>
    token[0] === '2' &&
    keys[at]?.field.type === 'string' &&
    Array.isArray(entry) &&
    entry.length === 2 &&
    entry.every((part) => typeof part === 'string');
  const position = entries.map((entry, at) => (isShort(entry, at) ? entry[0] : entry));
  const digests = entries.some(isShort)
    ? entries.map((entry, at) => (isShort(entry, at) ? entry[1] : null))
    : undefined;
  const fits = position.every((value) => value === null || (typeof value === 'string' && !checkText(value)));
  if (!fits || (backward !== 0 && backward !== 1) || (position.length > 0 && position.length !== keys.length))
    return badCursor;
  return { backward: backward === 1, position: position.length > 0 ? (position as Position) : undefined, digests };
}

function tag(signed: string, keys: readonly SortKey[], secret: string): string {
  const order = keys.map((key) => `${key.descending ? '-' : '+'}${nameOf(key)}${key.nullsFirst ? '!' : ''}`).join(',');
  return createHmac('sha256', secret).update(`${signed}.${order}`).digest().toString('base64url', 0, 16);
}

function parseArray(json: string): unknown[] {
  try {
    const value: unknown = JSON.parse(json);
    return Array.isArray(value) ? value : [];
  } catch {
    return [];
  }
}

/** Anyone can forge an unsigned token, so a source checks each value against the type that it stores. */
export function checkPosition(position: Position, shapes: readonly ValueShape[], parameter: string): void {
  if (position.some((value, at) => value !== null && !isStored(shapes[at]!, value)))
    throw RequestError.invalid(badCursor.at(parameter));
}

function isStored(shape: ValueShape, value: string): boolean {
  switch (shape.type) {
    case 'integer':
    case 'bigint':
    case 'number':
    case 'decimal':
      return (value.length <= MOST_DIGITS + 2 && isNumberText(value)) || /^(NaN|-?Infinity)$/.test(value);
    case 'date':
    case 'datetime':
      // PostgreSQL's infinities and MySQL's zero dates can be stored, though no client can send them.
      return (
        /^(-?infinity|\d{4}-(00-\d\d|\d\d-00)[ \d:.]*)$/.test(value) || parsePeriod(value.trim(), 'UTC') !== undefined
      );
    case 'boolean':
    case 'uuid':
      return !(parseValue(shape, value, 'UTC') instanceof Invalid);
    default:
      return true;
  }
}
