import type { Cancellation } from './cancellation';
import type { Dialect } from './dialects/dialect';

export interface QueryOptions {
  readonly cancellation?: Cancellation | undefined;
  /** A statement to run first, in the same transaction. A session that cannot do so skips it. */
  readonly setting?: string | undefined;
  /** Whether the app wants named prepared statements. A session that cannot use them safely ignores this. */
  readonly prepare?: boolean;
  /**
   * Whether the statement is part of a write. It must then run on the primary, and return rows even if it is not a
   * SELECT.
   */
  readonly forWrite?: boolean;
}

/** A pool, or one connection of it, as a driver or an ORM offers it. */
export interface Session<Handle> {
  readonly dialect: Dialect;
  /** What the app runs its own statements with. */
  readonly handle: Handle;
  /** The objects that identify this session to other sources: a pool, a connection, or the app's own functions. */
  readonly keys: readonly unknown[];
  /** Whether no key identifies the database, so that a source with other keys may be on the same database. */
  readonly isAnonymous: boolean;
  readonly inTransaction: boolean;
  /** The ORM's own session, if this one only wraps that. */
  readonly wrapped?: Session<unknown>;
  query(sql: string, parameters: unknown[], options?: QueryOptions): Promise<unknown>;
  /** Registers a callback for the commit of a transaction that the app began through its ORM. */
  afterCommit?(callback: () => void): void;
  /** Commits when the work resolves, and rolls back when it rejects. Inside a transaction it is a savepoint. */
  transaction<Result>(work: (inner: Session<Handle>) => Promise<Result>): Promise<Result>;
}
