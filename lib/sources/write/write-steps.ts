import type { Condition } from '../../query/conditions/condition';
import type { Relation, WriteKind } from '../../query/fields/contract';
import type { Row } from '../../query/rows/row';
import type { Reference } from '../../query/source/schema';
import type { SourceQuery } from '../../query/source/source-query';
import type { Assignment } from './assignments';

/** Whether a related row is there, is hidden from the caller, or is visible but fails a condition. */
export type Reach = 'found' | 'missing' | 'hidden' | 'outside';

/** The values that name one row. */
export type Key = readonly Assignment[];

/** A row that a write has read. */
export interface Found {
  /** The selected fields, as `shapeRows` returns them. */
  readonly data: Row;
  /** The store's own key for finding the row again. Two reads of one row must return keys that are equal by `===`. */
  readonly key: unknown;
}

/** The update of one row. */
export interface Change {
  readonly row: Found;
  /** The values to set. If there are none, only the row's version and update time change. */
  readonly assignments: readonly Assignment[];
}

/** Two rows that a junction table links. The `data` of each row holds the fields that the join uses on its side. */
export interface Link {
  readonly parent: Found;
  readonly related: Found;
}

/** What a step tried to write. */
export interface Attempt {
  readonly query: SourceQuery;
  /** The values that the step tried to set. */
  readonly assigned: readonly Assignment[];
  /** Whether the step was a delete. */
  readonly removes: boolean;
}

/**
 * The basic operations that a custom source implements to write one table. They run inside the write's transaction, and
 * each takes any number of rows. The package handles row scopes, references, versions and the order of the steps. A
 * step throws `violation()` when a constraint fails.
 */
export interface WriteSteps {
  /**
   * Whether the steps run the app's listeners. If so, steps get one row at a time and are never retried. @default false
   */
  readonly isObserved?: boolean;

  /** Reads the first `query.paginator.limit` rows of a query. @param among limits the read to these earlier results. */
  read(query: SourceQuery, among?: readonly Found[]): Promise<Found[]>;
  /** Locks the query's rows against other writers. It may lock a few more. Every write must lock in the same order. */
  lock(query: SourceQuery, among?: readonly Found[]): Promise<void>;
  /** Inserts rows, and returns the key of each new row, which is usually its id. */
  insert(query: SourceQuery, rows: readonly (readonly Assignment[])[]): Promise<Key[]>;
  /** Applies each change to its row. */
  update(query: SourceQuery, changes: readonly Change[]): Promise<void>;
  /** Deletes rows permanently. */
  remove(query: SourceQuery, rows: readonly Found[]): Promise<void>;
  /** Runs `work` in a savepoint. If `work` rejects, everything that it did through `inner` is rolled back. */
  savepoint<Result>(work: (inner: WriteSteps) => Promise<Result>): Promise<Result>;

  /**
   * Converts an error that a step threw into the client's error. It is called after the rollback. @default the same
   * error
   */
  explain?(error: unknown, attempt: Attempt): Promise<unknown>;
  /** Soft-deletes or restores rows. Needed if the schema has `softDeletes`. */
  markDeleted?(query: SourceQuery, rows: readonly Found[], deleted: boolean): Promise<void>;

  /** The steps on the table at the other end of a relation, in the same transaction. */
  related?(relation: Relation): WriteSteps;
  /**
   * Checks the rows that a foreign key points at, for several distinct keys. Returns the worst result: `hidden` (by the
   * caller's row scope or a soft delete), then `outside` (fails `condition`), then `missing`. Used if the schema has
   * references.
   *
   * @default one `read` of the `related` steps for each key
   */
  reach?(query: SourceQuery, reference: Reference, keys: readonly Key[], condition: Condition): Promise<Reach>;
  /**
   * Reads a junction table's links from `parents` to the related rows that the caller can see.
   * @param among limits the related rows to these.
   */
  links?(query: SourceQuery, relation: Relation, parents: readonly Found[], among?: readonly Found[]): Promise<Link[]>;
  /** Adds links to a junction table. A link that already exists is not an error. */
  link?(query: SourceQuery, relation: Relation, links: readonly Link[]): Promise<void>;
  /** Removes links from a junction table. */
  unlink?(query: SourceQuery, relation: Relation, links: readonly Link[]): Promise<void>;
}

/** An insert, or an update or delete of one row, that involves no row scope, relation write or version check. */
export interface SimpleWrite {
  readonly kind: WriteKind;
  /** Selects the fields to return. For an update or a delete, its condition identifies the row. */
  readonly query: SourceQuery;
  /**
   * The values for each row. An update may include unchanged values. Its condition then matches only if at least one
   * value differs from the stored one.
   */
  readonly rows: readonly (readonly Assignment[])[];
  /** The foreign keys that the write sets. The rows that they point at must exist. */
  readonly references: readonly Reference[];
}
