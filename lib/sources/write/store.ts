import type { Condition } from '../../query/conditions/condition';
import type { Relation } from '../../query/fields/contract';
import type { ListQuery } from '../../query/list-query';
import type { Row } from '../../query/rows/row';
import type { Reference, Schema } from '../../query/source/schema';
import type { Assignment } from './assignments';

export type Query = ListQuery<unknown>;

/** Whether a related row is there, is hidden from the caller, or is visible but fails a condition. */
export type Reach = 'found' | 'missing' | 'hidden' | 'outside';

/** The values that name one row. */
export type Key = readonly Assignment[];

/** A row that a store has read. */
export interface Found {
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
  readonly query: Query;
  readonly assigned: readonly Assignment[];
  readonly removes: boolean;
}

/**
 * The bare steps of a write on one table, inside its transaction. Each takes any number of rows. The rules that all
 * sources share lie above them, in `TableWriter`.
 */
export interface Store {
  readonly schema: Schema;
  /** Whether its steps run the app's listeners. They then get one row at a time, and are never repeated. */
  readonly isObserved: boolean;

  related(relation: Relation): Store;
  /** Takes back all that the work did through the store it is given, if it rejects. */
  savepoint<Result>(work: (inner: Store) => Promise<Result>): Promise<Result>;
  /** The error for the client, given one that a step has thrown. It is asked after the rollback. */
  explain(error: unknown, attempt: Attempt): Promise<unknown>;

  /** The first page of a query. @param among narrows it to rows that were read before. */
  read(query: Query, among?: readonly Found[]): Promise<Found[]>;
  /** Keeps other writers from the rows of a query, and perhaps a few more. Every write must lock in the same order. */
  lock(query: Query, among?: readonly Found[]): Promise<void>;
  /** Looks for the rows that some different values of a reference's fields point at, and tells the worst outcome. */
  reach(query: Query, reference: Reference, keys: readonly Key[], condition: Condition): Promise<Reach>;

  /** Gives what finds each new row. */
  insert(query: Query, rows: readonly (readonly Assignment[])[]): Promise<Key[]>;
  update(query: Query, changes: readonly Change[]): Promise<void>;
  remove(query: Query, rows: readonly Found[]): Promise<void>;
  markDeleted(query: Query, rows: readonly Found[], deleted: boolean): Promise<void>;

  /** The links of some rows to related rows that the caller can see. @param among narrows the related rows. */
  links(query: Query, relation: Relation, parents: readonly Found[], among?: readonly Found[]): Promise<Link[]>;
  link(query: Query, relation: Relation, links: readonly Link[]): Promise<void>;
  unlink(query: Query, relation: Relation, links: readonly Link[]): Promise<void>;
}
