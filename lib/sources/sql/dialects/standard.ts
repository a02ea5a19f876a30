import type { CharSet } from '../../../query/conditions/text-pattern';
import type { Storage } from '../storage';

// SQL that several dialects share.

export function quote(identifier: string): string {
  return `"${identifier.includes('"') ? identifier.replaceAll('"', '""') : identifier}"`;
}

export function orderBy(expression: string, descending: boolean, nullsFirst: boolean | undefined): string {
  return `${expression}${descending ? ' DESC' : ''}${nullsFirst === undefined ? '' : nullsFirst ? ' NULLS FIRST' : ' NULLS LAST'}`;
}

export function jsonPathLiteral({ path }: Storage): string {
  return `'$${path.map((key) => `."${key}"`).join('')}'`;
}

/** An instant as a column without a zone holds it: `2026-01-31 12:00:00.000000`. */
export function wallClock(instant: string): string {
  return `${instant.slice(0, 10)} ${instant.slice(11, -1)}`;
}

export function fitsInt64(text: string): boolean {
  return /^-?\d+$/.test(text) && (text.length < 19 || BigInt.asIntN(64, BigInt(text)) === BigInt(text));
}

export function bytesOf(value: string, { type }: Storage): Buffer {
  return Buffer.from(value, type === 'byte' ? 'base64' : 'latin1');
}

/** Databases and locales disagree on letter case beyond ASCII, and on i and k (İ, the Kelvin sign). */
export function foldsAlikeEverywhere(charSet: CharSet): boolean {
  return charSet.every((character) => character < '\x80' && character !== 'i' && character !== 'k');
}

/** A run as a regular expression, in ASCII only, so that no connection's character set can damage it. */
export function runAsRegExp(run: readonly CharSet[], escape: (hex: string) => string): string {
  const character = (text: string) => (/^[a-z\d]$/i.test(text) ? text : escape(text.codePointAt(0)!.toString(16)));
  return run
    .map((charSet) =>
      charSet.length === 0
        ? '.'
        : charSet.length === 1
          ? character(charSet[0]!)
          : `[${charSet.map(character).join('')}]`,
    )
    .join('');
}
