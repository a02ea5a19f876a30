import type { Condition } from '../../query/conditions/condition';
import type { ListQuery } from '../../query/list-query';
import type { Row } from '../../query/rows/row';
import type { Source } from '../../query/source/source';
import type { Reference } from '../references';
import type { Assignment } from './assignments';

/** Whether a related row is there, is hidden from the caller, or is visible but fails a condition. */
export type Reach = 'found' | 'missing' | 'hidden' | 'outside';

/** A locked row. */
export interface LockedRow {
  update(assignments: readonly Assignment[]): Promise<void>;
  remove(): Promise<void>;
  markDeleted(deleted: boolean): Promise<void>;
}

/** The bare steps of a write, inside its transaction. The rules that all sources share are in `Writes`. */
export interface Store {
  readonly source: Pick<Source, 'list'>;
  /** Looks for the rows that some values of a reference's fields point at, and tells the worst outcome. */
  reach(
    query: ListQuery<unknown>,
    reference: Reference,
    keys: readonly (readonly Assignment[])[],
    condition: Condition,
  ): Promise<Reach>;
  /** Gives the new row's id, by field. */
  insert(query: ListQuery<unknown>, assignments: readonly Assignment[]): Promise<Row>;
  /** Keeps other writers from the row that the query matches. It may find one that a full read then does not. */
  lock(query: ListQuery<unknown>): Promise<LockedRow | undefined>;
}
