import type { Meaning } from '../../describe-filters';

export type Meanings = Readonly<Record<string, Meaning>>;

/** A name with no operator. */
export const bare: Meaning = { operator: 'eq', orFirst: true };

export const comparisons: Meanings = {
  gt: { operator: 'gt' },
  gte: { operator: 'gte' },
  lt: { operator: 'lt' },
  lte: { operator: 'lte' },
};

/** A word that the format lacks is passed on, which is how clients reach the app's own operators. */
export function meaningOf(meanings: Meanings, word: string): Meaning {
  return Object.hasOwn(meanings, word) ? meanings[word]! : { operator: word };
}
