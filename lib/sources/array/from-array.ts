import type { Source } from '../../query/source';
import { ArraySource } from './array-source';

/**
 * A source over objects in memory. A relation is a property that holds the related object, or an array of them.
 *
 * @example
 * ```ts
 * return fromArray(animals).list(query);
 * ```
 */
export function fromArray(rows: readonly object[]): Source<undefined> {
  return new ArraySource(rows);
}
