import type { Field } from '../fields/contract';
import type { ListQuery } from '../list-query';
import type { Source } from './source';

/** A row, with every field that is neither hidden nor write-only, and the version that its `ETag` holds. */
export interface Versioned<T> {
  readonly data: T;
  readonly version: string;
}

export interface WriteOptions {
  /** The row must be at one of these versions, or the write fails with a 412. @default any version */
  readonly versions?: readonly string[] | undefined;
}

/**
 * A source that also writes. The query gives the DTO and the caller, and the row must match it before and after. An id
 * of several fields is an object. Each write is one transaction, and a client's fault rejects with a `RequestError`.
 *
 * @example
 * ```ts
 * await fromTypeOrm(animals).update(ListQuery.for(AnimalDto, { context }), 7, { name: 'Leo' });
 * ```
 */
export interface WritableSource<Handle = unknown> extends Source<Handle> {
  /** Whether `delete` only marks a row. */
  readonly softDeletes: boolean;
  /** What runs your own statements where this source runs its own: an `EntityManager`, or an `execute` function. */
  readonly handle: Handle;

  create<T>(query: ListQuery<T>, input: Partial<T>): Promise<Versioned<T>>;
  update<T>(query: ListQuery<T>, id: unknown, changes: Partial<T>, options?: WriteOptions): Promise<Versioned<T>>;
  delete<T>(query: ListQuery<T>, id: unknown, options?: WriteOptions): Promise<Versioned<T>>;
  /** Undoes a soft delete. */
  restore<T>(query: ListQuery<T>, id: unknown, options?: WriteOptions): Promise<Versioned<T>>;

  /** Commits all that the work does through the source it is given, or, if it rejects, none of it. */
  transaction<Result>(work: (bound: WritableSource<Handle>) => Promise<Result>): Promise<Result>;

  /** @internal Whether the source makes up the values of an id field, if it knows. */
  generates?(field: Field): boolean;
}

export function isWritable(source: Source): source is WritableSource {
  return 'create' in source;
}
