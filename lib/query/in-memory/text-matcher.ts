import type { CharSet, TextPattern } from '../conditions/text-pattern';

/** Each run is found by an expression without repetition, at the first place that fits, so nothing backtracks. */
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
