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
  readonly data: T;
  readonly version: string;
  /** @internal What the row holds, if a write has added relations to those that its query includes. */
  readonly selection?: Selection;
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
}

export interface ViewOptions<T> {
  /** Hidden, write-only or guarded fields to read as well. A response never has them. */
  readonly fields?: readonly PropertyName<T>[];
}

export interface UpsertOptions<T> {
  /** The unique field, or fields, that an item is matched by. @default the id */
  readonly by?: PropertyName<T> | readonly PropertyName<T>[] | undefined;
}

/**
 * What the package's own sources can do, beyond what any `WritableSource` must. A write of many rows is all or nothing,
 * gives the rows in the order of its items, and names a failing item by its position.
 *
 * @example
 * ```ts
 * await posts.link(query, 7, 'fans', [identity.id]);
 * ```
 */
export interface FullSource<Handle = unknown> extends WritableSource<Handle> {
  /** One row. It rejects with a 404 if there is none. */
  view<T>(query: ListQuery<T>, id: unknown, options?: ViewOptions<NoInfer<T>>): Promise<Versioned<T>>;

  createMany<T>(query: ListQuery<T>, inputs: readonly Partial<T>[]): Promise<Versioned<T>[]>;
  /** Each item has its id beside its changes. */
  updateMany<T>(query: ListQuery<T>, items: readonly Partial<T>[]): Promise<Versioned<T>[]>;
  upsertMany<T>(
    query: ListQuery<T>,
    items: readonly Partial<T>[],
    options?: UpsertOptions<NoInfer<T>>,
  ): Promise<Versioned<T>[]>;
  deleteMany<T>(query: ListQuery<T>, ids: readonly unknown[]): Promise<Versioned<T>[]>;

  /** Links a row to others, through any declared relation. A key is an id, or an object of the fields that name a row. */
  link<T>(query: ListQuery<T>, id: unknown, relation: PropertyName<T>, keys: readonly unknown[]): Promise<void>;
  /** Takes those links away. One that is not there is no error. */
  unlink<T>(query: ListQuery<T>, id: unknown, relation: PropertyName<T>, keys: readonly unknown[]): Promise<void>;

  transaction<Result>(work: (bound: FullSource<Handle>) => Promise<Result>): Promise<Result>;
  /** Calls back after the outermost transaction around the caller commits, and never if it rolls back. Outside one, it does so at once. */
  afterCommit(callback: () => void): void;

  /** @internal */
  readonly [WRITE_ENGINE]: WriteEngine;
}

/** @internal A symbol, since the app's own sources may have members of any name. */
export const WRITE_ENGINE = Symbol('apivalk write engine');

/** @internal What resources use of the package's own sources. */
export interface WriteEngine {
  readonly schema: Schema;
  /** Whether the caller can see a row at the other end of a relation that passes a condition, linked or not. */
  hasRelated(query: ListQuery<unknown>, relation: Relation, condition: Condition): Promise<boolean>;
  /** Locks those rows that there are for some keys, in a fixed order, and gives the id of each. */
  lockAll(query: ListQuery<unknown>, keys: readonly Row[]): Promise<(Row | undefined)[]>;
}

export function isFull(source: Source | undefined): source is FullSource {
  return source !== undefined && WRITE_ENGINE in source;
}

export function isWritable(source: Source): source is WritableSource {
  return 'create' in source;
}
