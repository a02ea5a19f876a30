import { createHmac, timingSafeEqual } from 'node:crypto';
import { RequestError } from '../errors/errors';
import type { SortKey } from '../fields/contract';
import { nameOf } from '../fields/field-path';
import { Decimal } from '../values/decimal';
import { Invalid } from '../values/invalid';
import { checkText, parseValue } from '../values/parse-value';
import { parsePeriod } from '../values/period';
import type { ValueShape } from '../values/value-type';
import type { Position } from './paginator';

// Clients store tokens, so this format must open in every later release:
//   "1." base64url(JSON [backward as 0 or 1, ...position]) "." base64url(first 16 bytes of HMAC-SHA256)
// The HMAC also covers the order. Without a secret its key is empty, and it serves as a checksum.
const VERSION = '1';

export interface Cursor {
  readonly position: Position | undefined;
  readonly backward: boolean;
}

export const badCursor = new Invalid(
  'invalid_cursor',
  'is damaged, or was made for another order; start again without it',
);

export function encodeCursor(
  { position = [], backward }: Cursor,
  keys: readonly SortKey[],
  secrets: readonly string[],
): string {
  const signed = `${VERSION}.${Buffer.from(JSON.stringify([Number(backward), ...position])).toString('base64url')}`;
  return `${signed}.${tag(signed, keys, secrets[0] ?? '')}`;
}

export function decodeCursor(token: string, keys: readonly SortKey[], secrets: readonly string[]): Cursor | Invalid {
  const [, signed = '', payload = '', sent] = /^(1\.([\w-]+))\.([\w-]{22})$/.exec(token) ?? [];
  const genuine = (secret: string) => timingSafeEqual(Buffer.from(sent!), Buffer.from(tag(signed, keys, secret)));
  if (sent === undefined || !(secrets.length > 0 ? secrets : ['']).some(genuine)) return badCursor;

  const [backward, ...position] = parseArray(Buffer.from(payload, 'base64url').toString());
  const fits = position.every((value) => value === null || (typeof value === 'string' && !checkText(value)));
  if (!fits || (backward !== 0 && backward !== 1) || (position.length > 0 && position.length !== keys.length))
    return badCursor;
  return { backward: backward === 1, position: position.length > 0 ? (position as Position) : undefined };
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
      return Decimal.parse(value) !== undefined || /^(NaN|-?Infinity)$/.test(value);
    case 'date':
    case 'datetime':
      // PostgreSQL's infinities and MySQL's zero date can be stored, though no client can send them.
      return /^(-?infinity|0000-00-00[ \d:.]*)$/.test(value) || parsePeriod(value.trim(), 'UTC') !== undefined;
    case 'boolean':
    case 'uuid':
      return !(parseValue(shape, value, 'UTC') instanceof Invalid);
    default:
      return true;
  }
}
