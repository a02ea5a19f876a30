import type { Relation } from '../../query/fields/contract';
import type { RelationChange } from '../../query/writes/relation-input';
import type { WriteInput } from '../../query/writes/write-input';
import type { Assignment } from './assignments';
import type { Query, Store } from './store';
import type { Found } from './write-steps';

/** One row of a write. */
export interface Item {
  /** The item's path in the request, such as `lines.2`. It is empty for the request's own row. */
  readonly path: string;
  readonly input: WriteInput;
  /** The keys that the item gets from a relation. */
  readonly given?: readonly Assignment[];
  /** Changes to relations, in place of those in the input. */
  readonly changes?: readonly NamedChange[];
}

/** An item for a row that is locked. */
export interface Target extends Item {
  readonly row: Found;
}

export interface NamedChange extends RelationChange {
  readonly relation: Relation;
  readonly form: 'link' | 'nested';
  readonly path: string;
}

/** A change to one row's relation. A new row has no related rows yet. */
export interface ParentChange extends NamedChange {
  readonly row: Found;
  readonly isNew: boolean;
}

/** Writes the rows of one table under all the rules. Relations are written through the writer of their own table. */
export interface RowWriter {
  readonly store: Store;
  /** The rows that the writer may touch. */
  readonly query: Query;
  /** `query`, selecting every field that `update` needs. */
  readonly whole: Query;

  related(relation: Relation): RowWriter;
  with(store: Store, query?: Query): RowWriter;
  /** @param shown the query that selects the fields of the results. */
  create(items: readonly Item[], shown: Query): Promise<Found[]>;
  update(targets: readonly Target[], shown?: Query): Promise<Found[]>;
  remove(targets: readonly Pick<Target, 'path' | 'row'>[]): Promise<void>;
}
