import type { Field, Relation } from '../../query/fields/contract';
import type { ListQuery } from '../../query/list-query';
import type { Row } from '../../query/rows/row';
import type { Source } from '../../query/source/source';
import type { Assignment } from './assignments';

/** A to-one relation, and the DTO's fields that point at its row. */
export interface Reference {
  readonly relation: Relation;
  readonly fields: readonly Field[];
  /** False where it may be the other row that points here, so that having none is no fault. */
  readonly certain: boolean;
}

/** A locked row. */
export interface LockedRow {
  update(assignments: readonly Assignment[]): Promise<void>;
  remove(): Promise<void>;
  markDeleted(deleted: boolean): Promise<void>;
}

/** The bare steps of a write, inside its transaction. The rules that all sources share are in `Writes`. */
export interface Store {
  readonly source: Pick<Source, 'list'>;
  references(query: ListQuery<unknown>): Reference[];
  /** Gives the new row's id, by field. */
  insert(query: ListQuery<unknown>, assignments: readonly Assignment[]): Promise<Row>;
  /** Keeps other writers from the row that the query matches. It may find one that a full read then does not. */
  lock(query: ListQuery<unknown>): Promise<LockedRow | undefined>;
}
