import type { CharSet, TextPattern } from '../conditions/text-pattern';

/**
 * Compiles a pattern into a function that tests a text. Each part of the pattern is matched at the first position that
 * fits, by a regular expression without repetition, so matching never backtracks.
 */
export function textMatcher(pattern: TextPattern): (text: string) => boolean {
  const runs = pattern.map((run, at) => {
    const source = run.map(charSetSource).join('') + (at === pattern.length - 1 ? '$' : '');
    return new RegExp(source, at === 0 ? 'suy' : 'sug');
  });
  return (text) => {
    let from = 0;
    return runs.every((run) => {
      run.lastIndex = from;
      const found = run.test(text);
      from = run.lastIndex;
      return found;
    });
  };
}

function charSetSource(charSet: CharSet): string {
  return charSet.length === 0
    ? '.'
    : `[${charSet.map((character) => `\\u{${character.codePointAt(0)!.toString(16)}}`).join('')}]`;
}
