import { RequestError } from '../errors/errors';
import { nameOf } from '../fields/field-path';
import { Invalid } from '../values/invalid';
import { and, or, type Condition } from './condition';
import { literal, type CharSet } from './text-pattern';

/** The combining marks that count as accents. */
export const ACCENTS = { first: 0x300, last: 0x36f } as const;

/** Each value becomes its own regular expression, and a database caches only a few compiled ones. */
const MOST_VALUES = 25;

const tooMany = new Invalid('limit_exceeded', `exceeds the limit of ${MOST_VALUES} values that ignore accents`);

/** Unicode gives letters with a stroke no base letter. */
const STROKES = { ø: 'o', Ø: 'O', ł: 'l', Ł: 'L', đ: 'd', Đ: 'D', ħ: 'h', Ħ: 'H', ŧ: 't', Ŧ: 'T' };

let forms: Map<string, string[]> | undefined;

export function withoutAccentMarks(text: string): string {
  return text.replace(/[\u0300-\u036f]/g, '');
}

/** Makes the text tests of a condition ignore accents, in both the value and the column. Ranges stay as they are. */
export function ignoreAccents(condition: Condition): Condition {
  switch (condition.kind) {
    case 'and':
    case 'or':
      return (condition.kind === 'and' ? and : or)(condition.conditions.map(ignoreAccents));
    case 'not':
    case 'some':
      return { ...condition, condition: ignoreAccents(condition.condition) };
    case 'match':
      return { ...condition, pattern: condition.pattern.map(widenRun), ignoresAccents: true };
    case 'in': {
      const { field, values } = condition;
      if (field.type !== 'string') return condition;
      if (values.length > MOST_VALUES) throw RequestError.invalid(tooMany.at(nameOf({ relations: [], field })));
      return or(
        values.map((text) => ignoreAccents({ kind: 'match', field, pattern: [literal(text as string, true)] })),
      );
    }
    default:
      return condition;
  }
}

function widenRun(run: readonly CharSet[]): CharSet[] {
  forms ??= groupForms();
  const isMark = ([first]: CharSet) => first !== undefined && withoutAccentMarks(first) === '';
  return run
    .filter((charSet) => !isMark(charSet))
    .map((charSet) => {
      const bases = charSet.map((character) => forms!.get(character)?.[0] ?? character);
      // A set of several characters holds the upper and lower case of one letter.
      const letters = charSet.length > 1 ? bases.flatMap((base) => literal(base, false)[0]!) : bases;
      return [...new Set(letters.flatMap((letter) => forms!.get(letter) ?? letter))];
    });
}

/** For each Latin, Greek or Cyrillic letter that takes accents, its base letter and then all composed forms of that. */
function groupForms(): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (let code = 0xc0; code < 0x2000; code++) {
    const letter = String.fromCodePoint(code);
    const bare = withoutAccentMarks(letter.normalize('NFD'));
    const base = STROKES[bare as keyof typeof STROKES] ?? bare;
    if (base === letter || base.length !== 1 || !/\p{Cased_Letter}/u.test(letter)) continue;
    const group = groups.get(base) ?? [base];
    group.push(letter);
    groups.set(base, group).set(letter, group);
  }
  return groups;
}
