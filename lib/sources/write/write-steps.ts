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
  /** What the query selects, as `shapeRows` gives it. */
  readonly data: Row;
  /** What the store finds it by again. Two reads of one row give the same, by `===`. */
  readonly key: unknown;
}

export interface Change {
  readonly row: Found;
  /** Without any, only the row's version and update time move. */
  readonly assignments: readonly Assignment[];
}

/** Two rows that a junction joins. The data of each has its side's fields of the join. */
export interface Link {
  readonly parent: Found;
  readonly related: Found;
}

/** What a step tried to write. */
export interface Attempt {
  readonly query: SourceQuery;
  readonly assigned: readonly Assignment[];
  readonly removes: boolean;
}

/**
 * The bare steps of a write on one table, inside its transaction. Each takes any number of rows. Row scopes, references,
 * versions and the order of the steps are not their concern. A step throws a `violation` for what a constraint refuses.
 */
export interface WriteSteps {
  /** Whether the steps run the app's listeners. They then get one row at a time, and are never repeated. @default false */
  readonly isObserved?: boolean;

  /** The first `query.paginator.limit` rows of a query. @param among narrows it to rows that were read before. */
  read(query: SourceQuery, among?: readonly Found[]): Promise<Found[]>;
  /** Keeps other writers from the rows of a query, and perhaps a few more. Every write must lock in the same order. */
  lock(query: SourceQuery, among?: readonly Found[]): Promise<void>;
  /** Gives what finds each new row, which usually is its id. */
  insert(query: SourceQuery, rows: readonly (readonly Assignment[])[]): Promise<Key[]>;
  update(query: SourceQuery, changes: readonly Change[]): Promise<void>;
  remove(query: SourceQuery, rows: readonly Found[]): Promise<void>;
  /** Takes back all that the work did through the steps it is given, if it rejects. */
  savepoint<Result>(work: (inner: WriteSteps) => Promise<Result>): Promise<Result>;

  /** The error for the client, given one that a step has thrown. It is asked after the rollback. @default the same */
  explain?(error: unknown, attempt: Attempt): Promise<unknown>;
  /** For a schema with `softDeletes`. */
  markDeleted?(query: SourceQuery, rows: readonly Found[], deleted: boolean): Promise<void>;

  /** The steps on the table at the other end of a relation, in the same transaction. */
  related?(relation: Relation): WriteSteps;
  /**
   * For a schema with references. Looks for the rows that some different values of a reference's fields point at, and
   * tells the worst outcome: `hidden` by the caller's scope or a soft delete, then `outside` the condition, then `missing`.
   *
   * @default one `read` of the `related` steps for each key
   */
  reach?(query: SourceQuery, reference: Reference, keys: readonly Key[], condition: Condition): Promise<Reach>;
  /** For junctions. The links of some rows to related rows that the caller can see. @param among narrows the related rows. */
  links?(query: SourceQuery, relation: Relation, parents: readonly Found[], among?: readonly Found[]): Promise<Link[]>;
  /** A link that is there already is no error. */
  link?(query: SourceQuery, relation: Relation, links: readonly Link[]): Promise<void>;
  unlink?(query: SourceQuery, relation: Relation, links: readonly Link[]): Promise<void>;
}

/** A write that no row scope, relation or version has a say in: new rows, or the update or the delete of one row. */
export interface SimpleWrite {
  readonly kind: WriteKind;
  /** What the result holds. For an update or a delete, its condition is that of the row. */
  readonly query: SourceQuery;
  /** The values for each row. An update may repeat stored ones, and its condition holds only where at least one differs. */
  readonly rows: readonly (readonly Assignment[])[];
  /** The references that it sets. Their rows must exist. */
  readonly references: readonly Reference[];
}
