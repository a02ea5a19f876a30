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
  /** The rows as they are sent: with the DTO's names, only the selected fields, and in the list's own order. */
  readonly data: readonly Row[];
  /** Whether more rows follow in the direction that was read. */
  readonly more: boolean;
  /** The number of matching rows on all pages, if they were counted. */
  readonly total?: number | undefined;
  /** Whether `total` is an estimate. */
  readonly totalIsEstimate?: boolean | undefined;
  /** For cursors, the sort keys of the first and the last row. */
  readonly edges?: readonly [Position, Position] | undefined;
}

/** A page whose rows can be locked afterwards. */
export interface LockablePage<Session> {
  readonly page: SourcePage;
  /** Locks the page's rows in a transaction, and reads again those that still match `query`. */
  relock(query: SourceQuery, session: Session): Promise<SourcePage>;
}

/** Describes a write, so that the store can prepare its transaction. */
export interface WriteInfo {
  /** The query whose rows are written. */
  readonly query: SourceQuery;
  /** Whether the write may touch other tables. */
  readonly hasRelations: boolean;
}

/**
 * Tells `defineSource()` how to read and write a store. `read` is the only required method, and a request that needs a
 * missing method is refused.
 *
 * A session is what the store's operations run on, such as a pool or an open transaction.
 */
export interface SourceDefinition<Session = undefined, Handle = Session> {
  /** The source's name in error messages. */
  readonly name: string;
  /**
   * The optional features that the source implements. A query that needs another one is refused before it reaches the
   * source.
   */
  readonly supports: readonly SourceFeature[];
  /** The session to use outside a transaction. Sources with the same session join each other's transactions. */
  readonly session?: Session;
  /** Describes the table for writes. Create it with `defineSchema()`. @default no relations and no soft delete */
  readonly schema?: Schema;

  /** Reads one page of the rows that match `query.condition`, in `query.order`. `pageOf()` builds the result. */
  read(query: SourceQuery, session: Session): Promise<SourcePage>;

  /** Computes aggregates. Returns one group, or with `plan.groups` one per distinct value, ascending with NULL last. */
  aggregate?(query: SourceQuery, plan: AggregationPlan, session: Session): Promise<readonly AggregateGroup[]>;

  /**
   * Counts the values of each of `query.facets`. Returns the most frequent first, and ties ascending with NULL last.
   */
  facets?(query: SourceQuery, session: Session): Promise<readonly (readonly FacetValue[])[]>;

  /** Reads the table at the other end of a relation. A resource needs it for `requireParent`. */
  readRelated?(relation: Relation, query: SourceQuery, session: Session): Promise<SourcePage>;

  /**
   * Returns the full position of the row whose id is in `at`. If this method exists, cursors truncate long sort keys.
   */
  positionOf?(query: SourceQuery, at: Position, session: Session): Promise<Position | undefined>;

  /** Reads a page whose rows can be locked afterwards. Needed for `pages()` with the `lock` option. */
  readForLock?(query: SourceQuery, session: Session): Promise<LockablePage<Session>>;

  /**
   * Runs `work` in a transaction: commits when it resolves, and rolls back when it rejects. If `session` is already a
   * transaction, use a savepoint.
   *
   * @param isBatch whether the transaction is for one page of `pages()`, whose loop runs outside the async context of
   * `work`.
   */
  transaction?<Result>(session: Session, work: (inner: Session) => Promise<Result>, isBatch: boolean): Promise<Result>;

  /** Runs the steps of one write, in a transaction or a savepoint of their own. Requires `transaction` too. */
  write?<Result>(session: Session, work: (steps: WriteSteps) => Promise<Result>, info: WriteInfo): Promise<Result>;

  /**
   * An optional shortcut that does a simple write in one atomic step, without a transaction. Return the rows as
   * `shapeRows` does. To fall back to `write`, change nothing and return `undefined`.
   */
  writeAtOnce?(write: SimpleWrite, session: Session): Promise<Row[] | undefined>;

  /**
   * Runs `callback` after the outermost commit. Implement it only if the store's sessions find the caller's transaction
   * by themselves, because `defineSource` then stops tracking transactions.
   */
  afterCommit?(session: Session, callback: () => void): void;

  /** Returns `source.handle`, with which the app runs its own queries. @default the session */
  handle?(session: Session): Handle;

  /** Lists what a resource's DTO needs but the store lacks. It is called at boot. */
  findMismatches?(contract: Contract, use: SourceUse): Mismatch[];
}
