import type { Source } from '../../query/source';
import type { WritableSource } from '../../query/writable-source';
import { ArraySource } from './array-source';
import { writableArray } from './write/writable-array';

/** The names in these options are those of the objects' own properties. */
export interface ArrayOptions {
  /** The property that a delete sets to the time. Rows that have it are left out. @default a delete removes the row */
  readonly softDelete?: string;
  /** Properties, or lists of them, whose values no two rows may share. The id is unique unless a list holds it. */
  readonly unique?: readonly (string | readonly string[])[];
  /** To-one relations that a write checks and links anew: `{ shelter: { rows: shelters, on: { shelterId: 'id' } } }`. */
  readonly relations?: Readonly<
    Record<string, { readonly rows: readonly object[]; readonly on: Readonly<Record<string, string>> }>
  >;
}

/**
 * A source over objects in memory. A relation is a property that holds the related object, or an array of them. Writes
 * change the array and its objects in place, so a readonly array gives a source that only reads.
 *
 * @example
 * ```ts
 * return fromArray(animals).list(query);
 * ```
 */
export function fromArray(rows: object[], options?: ArrayOptions): WritableSource<undefined>;
export function fromArray(rows: readonly object[], options?: ArrayOptions): Source<undefined>;
export function fromArray(rows: readonly object[], options: ArrayOptions = {}): Source<undefined> {
  return Object.isFrozen(rows) ? new ArraySource(rows, options.softDelete) : writableArray(rows as object[], options);
}
