/** The characters allowed at one position, such as both cases of a letter. Empty for any one character. */
export type CharSet = readonly string[];

/** Runs of characters, with any text between one run and the next. The first and last run touch the ends. */
export type TextPattern = readonly (readonly CharSet[])[];

const ANY: CharSet = [];

let letterCases: Map<string, string[]> | undefined;

// Databases fold case by their own tables and locales. Listing each letter's forms gives one answer on all of them.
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

/** A client's own pattern: `%` is any text, `_` any character, and a backslash makes the next one plain. */
export function likePattern(text: string, exactCase: boolean): TextPattern {
  const runs: CharSet[][] = [[]];
  for (const [token, escaped] of text.matchAll(/\\(.)|%+|./gsu)) {
    if (token.startsWith('%')) runs.push([]);
    else runs.at(-1)!.push(...(token === '_' ? [ANY] : literal(escaped ?? token, exactCase)));
  }
  return runs;
}
