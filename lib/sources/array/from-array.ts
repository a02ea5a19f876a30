import type { Source } from '../../query/source/source';
import type { FullSource } from '../../query/source/writable-source';
import { defineSource } from '../define/define-source';
import type { ArrayOptions } from './array-options';
import { arrayDefinition } from './array-source';
import { writableArray } from './write/writable-array';

/**
 * A source over objects in memory. A relation is a property that holds the related object, or an array of them. Writes
 * change the array and its objects in place, so a readonly array gives a source that only reads.
 *
 * @example
 * ```ts
 * return fromArray(animals).list(query);
 * ```
 */
export function fromArray(rows: object[], options?: ArrayOptions): FullSource<undefined>;
export function fromArray(rows: readonly object[], options?: ArrayOptions): Source<undefined>;
export function fromArray(rows: readonly object[], options: ArrayOptions = {}): Source<undefined> {
  return Object.isFrozen(rows)
    ? defineSource(arrayDefinition(rows, options))
    : writableArray(rows as object[], options);
}
