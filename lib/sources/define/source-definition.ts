import type { Contract, Relation } from '../../query/fields/contract';
import type { Position } from '../../query/paging/paginator';
import type { AggregateGroup, AggregationPlan } from '../../query/rows/aggregation';
import type { FacetValue } from '../../query/rows/facets';
import type { Row } from '../../query/rows/row';
import type { Schema } from '../../query/source/schema';
import type { Mismatch, SourceUse } from '../../query/source/source';
import type { SourceQuery } from '../../query/source/source-query';
import type { SimpleWrite, WriteSteps } from '../write/write-steps';
import type { SourceFeature } from './features';

/** The rows that a source has found for a query. `pageOf` makes one from objects as the store holds them. */
export interface SourcePage {
  /** As they are sent: with the DTO's names, only what was selected, and in the list's own order. */
  readonly data: readonly Row[];
  /** Whether rows follow in the order that was read. */
  readonly more: boolean;
  readonly total?: number | undefined;
  readonly totalIsEstimate?: boolean | undefined;
  /** For cursors, the sort keys of the first and the last row. */
  readonly edges?: readonly [Position, Position] | undefined;
}

/** A page whose rows can be locked afterwards. */
export interface LockablePage<Session> {
  readonly page: SourcePage;
  /** Locks the page's rows in a transaction, and reads those of them that still pass a query. */
  relock(query: SourceQuery, session: Session): Promise<SourcePage>;
}

/** One write, for a store that prepares its transaction. */
export interface WriteInfo {
  readonly query: SourceQuery;
  /** Whether it may reach other tables. */
  readonly hasRelations: boolean;
}

/**
 * How a store is read and written. Only `read` is needed. What a definition leaves out is refused.
 *
 * A session is what the store's work runs on, such as a pool or one open transaction.
 */
export interface SourceDefinition<Session = undefined, Handle = Session> {
  /** What errors call the source. */
  readonly name: string;
  /** What it can do beyond the basics. A query that needs more never reaches it. */
  readonly supports: readonly SourceFeature[];
  /** The session outside any transaction. Sources with the same one join each other's transactions. */
  readonly session?: Session;
  /** What writes must know of its table, as `defineSchema` gives it. @default it has no relations, and no soft delete */
  readonly schema?: Schema;

  read(query: SourceQuery, session: Session): Promise<SourcePage>;

  /** Gives one group, or with `plan.groups` one for each of their values, in ascending order with NULL last. */
  aggregate?(query: SourceQuery, plan: AggregationPlan, session: Session): Promise<readonly AggregateGroup[]>;

  /** Gives the values of each of `query.facets`, most frequent first and then in ascending order with NULL last. */
  facets?(query: SourceQuery, session: Session): Promise<readonly (readonly FacetValue[])[]>;

  /** Reads the table at the other end of a relation. A resource needs it for `requireParent`. */
  readRelated?(relation: Relation, query: SourceQuery, session: Session): Promise<SourcePage>;

  /** Gives the position of the row that has the id of another position. With it, cursors cut long sort keys short. */
  positionOf?(query: SourceQuery, at: Position, session: Session): Promise<Position | undefined>;

  /** For `pages` with `lock`. */
  readForLock?(query: SourceQuery, session: Session): Promise<LockablePage<Session>>;

  /**
   * Commits when the work resolves, and rolls back when it rejects. On the session of a transaction it is a savepoint.
   *
   * @param isBatch whether it is for one page of `pages`, whose loop runs outside the work's async context.
   */
  transaction?<Result>(session: Session, work: (inner: Session) => Promise<Result>, isBatch: boolean): Promise<Result>;

  /** Runs the steps of one write, in a transaction or a savepoint of their own. It needs `transaction` beside it. */
  write?<Result>(session: Session, work: (steps: WriteSteps) => Promise<Result>, info: WriteInfo): Promise<Result>;

  /**
   * May do a simple write in one atomic step, to save a transaction. It gives the rows as `shapeRows` does. If it gives
   * nothing, it must have changed nothing, and the write runs through its steps.
   */
  writeAtOnce?(write: SimpleWrite, session: Session): Promise<Row[] | undefined>;

  /**
   * For a store whose sessions find the transaction around the caller by themselves. With it, `defineSource` does not
   * follow transactions, and leaves it to the store to call back after the outermost commit.
   */
  afterCommit?(session: Session, callback: () => void): void;

  /** What the app runs its own work with, as `source.handle`. @default the session */
  handle?(session: Session): Handle;

  /** What a resource's DTO asks for that the store lacks. It is called at boot. */
  findMismatches?(contract: Contract, use: SourceUse): Mismatch[];
}
