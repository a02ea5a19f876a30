import type { Condition } from '../conditions/condition';
import type { PropertyName } from '../conditions/where';
import type { Relation } from '../fields/contract';
import type { ListQuery } from '../list-query';
import type { Row } from '../rows/row';
import type { Selection } from '../rows/selection';
import type { Schema } from './schema';
import type { Source } from './source';

/** A row, with every field that is neither hidden nor write-only, and the version that its `ETag` holds. */
export interface Versioned<T> {
  /** The row. */
  readonly data: T;
  /** A hash of the row. Pass it in `versions` to write only if the row has not changed. */
  readonly version: string;
  /** @internal The row's fields and relations, if the write has added relations to those that its query includes. */
  readonly selection?: Selection;
}

/** The options of a write to an existing row. */
export interface WriteOptions {
  /** The row must be at one of these versions, or the write fails with a 412. @default any version */
  readonly versions?: readonly string[] | undefined;
}

/**
 * A source that also writes. The query gives the DTO and the caller, and the row must match the query before and after
 * the write. Pass a composite id as an object. Each write is atomic, and bad input rejects with a `RequestError`.
 *
 * @example
 * ```ts
 * await fromTypeOrm(animals).update(ListQuery.for(AnimalDto, { context }), 7, { name: 'Leo' });
 * ```
 */
export interface WritableSource<Handle = unknown> extends Source<Handle> {
  /** Whether `delete` only marks a row as deleted. */
  readonly softDeletes: boolean;
  /**
   * Runs your own statements on this source's connection: an `EntityManager`, an ORM's client or an `execute` function.
   */
  readonly handle: Handle;

  /** Inserts a row, and returns it. */
  create<T>(query: ListQuery<T>, input: Partial<T>): Promise<Versioned<T>>;
  /** Changes the given fields of a row, and returns the row. Rejects with a 404 if there is none. */
  update<T>(query: ListQuery<T>, id: unknown, changes: Partial<T>, options?: WriteOptions): Promise<Versioned<T>>;
  /** Deletes or soft-deletes a row, and returns it. Rejects with a 404 if there is none. */
  delete<T>(query: ListQuery<T>, id: unknown, options?: WriteOptions): Promise<Versioned<T>>;
  /** Undoes a soft delete. */
  restore<T>(query: ListQuery<T>, id: unknown, options?: WriteOptions): Promise<Versioned<T>>;

  /** Runs `work` in a transaction. Its writes through `bound` are committed together, or rolled back if it rejects. */
  transaction<Result>(work: (bound: WritableSource<Handle>) => Promise<Result>): Promise<Result>;
}

/** The options of `source.view`. */
export interface ViewOptions<T> {
  /** Hidden, write-only or guarded fields to read as well. A response never has them. */
  readonly fields?: readonly PropertyName<T>[];
}

/** The options of `source.upsertMany`. */
export interface UpsertOptions<T> {
  /** The unique field, or fields, that an item is matched by. @default the id */
  readonly by?: PropertyName<T> | readonly PropertyName<T>[] | undefined;
}

/**
 * A `WritableSource` with the further methods of the built-in sources. A write of many rows is all or nothing. It
 * returns the rows in the order of its items, and an error names the failing item by its index.
 *
 * @example
 * ```ts
 * await posts.link(query, 7, 'fans', [identity.id]);
 * ```
 */
export interface FullSource<Handle = unknown> extends WritableSource<Handle> {
  /** Reads one row by its id. Rejects with a 404 if there is none. */
  view<T>(query: ListQuery<T>, id: unknown, options?: ViewOptions<NoInfer<T>>): Promise<Versioned<T>>;

  /** Inserts several rows. */
  createMany<T>(query: ListQuery<T>, inputs: readonly Partial<T>[]): Promise<Versioned<T>[]>;
  /** Updates several rows. Each item holds a row's id and its changes. */
  updateMany<T>(query: ListQuery<T>, items: readonly Partial<T>[]): Promise<Versioned<T>[]>;
  /** Updates each item's row if it exists, and creates it otherwise. */
  upsertMany<T>(
    query: ListQuery<T>,
    items: readonly Partial<T>[],
    options?: UpsertOptions<NoInfer<T>>,
  ): Promise<Versioned<T>[]>;
  /** Deletes several rows by their ids. */
  deleteMany<T>(query: ListQuery<T>, ids: readonly unknown[]): Promise<Versioned<T>[]>;

  /**
   * Links a row to others through a declared relation. Each key is an id, or an object of the fields that identify a
   * row.
   */
  link<T>(query: ListQuery<T>, id: unknown, relation: PropertyName<T>, keys: readonly unknown[]): Promise<void>;
  /** Removes links between a row and others. A link that does not exist is ignored. */
  unlink<T>(query: ListQuery<T>, id: unknown, relation: PropertyName<T>, keys: readonly unknown[]): Promise<void>;

  /** Runs `work` in a transaction. Its writes through `bound` are committed together, or rolled back if it rejects. */
  transaction<Result>(work: (bound: FullSource<Handle>) => Promise<Result>): Promise<Result>;
  /**
   * Runs the callback after the outermost current transaction commits, and never if it rolls back. Outside a
   * transaction, the callback runs at once.
   */
  afterCommit(callback: () => void): void;

  /** @internal */
  readonly [WRITE_ENGINE]: WriteEngine;
}

/** @internal A symbol, since the app's own sources may have members of any name. */
export const WRITE_ENGINE = Symbol('apivalk write engine');

/** @internal The inner parts of a built-in source that resources use. */
export interface WriteEngine {
  readonly schema: Schema;
  /** Whether the caller can see a row of the relation's target that passes a condition, linked or not. */
  hasRelated(query: ListQuery<unknown>, relation: Relation, condition: Condition): Promise<boolean>;
  /** Locks the existing rows for some keys, in a fixed order, and returns the id of each. */
  lockAll(query: ListQuery<unknown>, keys: readonly Row[]): Promise<(Row | undefined)[]>;
}

export function isFull(source: Source | undefined): source is FullSource {
  return source !== undefined && WRITE_ENGINE in source;
}

export function isWritable(source: Source): source is WritableSource {
  return 'create' in source;
}
