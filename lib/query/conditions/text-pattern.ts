/** The characters allowed at one position, such as both cases of a letter. Empty for any one character. */
export type CharSet = readonly string[];

/**
 * A pattern as a list of character sequences, with any text allowed between them. The first sequence must match at the
 * start of the text, and the last at its end: `ab%c` has the sequences `ab` and `c`.
 */
export type TextPattern = readonly (readonly CharSet[])[];

const ANY: CharSet = [];

let letterCases: Map<string, string[]> | undefined;

// Databases fold case by their own tables and locales. Listing each letter's forms gives the same result on all of
// them.
function casesOf(character: string): CharSet {
  if (character < '\x80')
    return /[a-z]/i.test(character) ? [character.toLowerCase(), character.toUpperCase()] : [character];
  letterCases ??= groupLetters();
  return letterCases.get(character) ?? [character];
}

function groupLetters(): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  const single = (text: string) => ([...text].length === 1 ? text : undefined);
  for (let code = 0x80; code < 0x1f000; code++) {
    const letter = String.fromCodePoint(code);
    if (!/\p{Changes_When_Casemapped}/u.test(letter)) continue;
    const folded = single((single(letter.toUpperCase()) ?? letter).toLowerCase());
    // The Turkish dotless ı and the Kelvin sign would otherwise join i and k.
    if (folded === undefined || folded < '\x80') continue;
    const group = groups.get(folded) ?? [folded];
    if (!group.includes(letter)) group.push(letter);
    groups.set(folded, group).set(letter, group);
  }
  return groups;
}

/** Text to be matched letter for letter. */
export function literal(text: string, exactCase: boolean): CharSet[] {
  return Array.from(text, (character) => (exactCase ? [character] : casesOf(character)));
}

/** Parses a `like` pattern: `%` is any text, `_` is any character, and a backslash escapes the next character. */
export function likePattern(text: string, exactCase: boolean): TextPattern {
  const runs: CharSet[][] = [[]];
  for (const [token, escaped] of text.matchAll(/\\(.)|%+|./gsu)) {
    if (token.startsWith('%')) runs.push([]);
    else runs.at(-1)!.push(...(token === '_' ? [ANY] : literal(escaped ?? token, exactCase)));
  }
  return runs;
}
