import type { TextPattern } from '../../../query/conditions/text-pattern';
import type { Bind } from './dialect';
import { foldsAlikeEverywhere, runAsRegExp } from './standard';

/** Beyond so many nested calls, the server's stack could overflow. */
const MOST_REPLACEMENTS = 64;

/** Text is sent as hexadecimal, so that no connection's character set can damage it. */
const hexOf = (text: string) => Buffer.from(text).toString('hex');

/** Uses LIKE where possible, since MySQL 8 aborts a regular expression on a long text. */
export function mysqlMatch(expression: string, pattern: TextPattern, bind: Bind): string {
  const text = `CONVERT(${expression} USING utf8mb4) COLLATE utf8mb4_bin`;
  const folded = pattern.flat().filter((charSet) => charSet.length > 1);
  const replacements = new Map(folded.flatMap(([first, ...others]) => others.map((other) => [other, first!] as const)));
  if (replacements.size > MOST_REPLACEMENTS) return `${text} REGEXP ${bind(regExp(pattern))}`;

  let subject = text;
  if (folded.length > 0 && pattern.flat().every(foldsAlikeEverywhere)) subject = `LOWER(${text})`;
  else
    for (const [from, to] of replacements)
      subject = `REPLACE(${subject}, _utf8mb4 X'${hexOf(from)}', _utf8mb4 X'${hexOf(to)}')`;
  const like = pattern.map((run) => run.map(([first]) => first?.replace(/[!%_]/, '!$&') ?? '_').join('')).join('%');
  return `${subject} LIKE CONVERT(UNHEX(${bind(hexOf(like))}) USING utf8mb4) ESCAPE '!'`;
}

function regExp(pattern: TextPattern): string {
  const runs = pattern.map((run) => runAsRegExp(run, (hex) => `\\x{${hex}}`));
  const last = runs.length > 1 ? runs.pop() : undefined;
  // Each middle run is an atomic group that keeps its first match, so no pattern can cause much backtracking.
  const start = runs.map((run, at) => (at === 0 ? run : `(?>.*?${run})`)).join('');
  return `(?s)\\A${start}${last === undefined ? '\\z' : last && `.*${last}\\z`}`;
}
