import type { Cancellation } from './cancellation';
import type { Dialect } from './dialects/dialect';

export interface QueryOptions {
  readonly cancellation?: Cancellation | undefined;
  /** A statement to run first, in the same transaction. A session that has no way to do that leaves it out. */
  readonly setting?: string | undefined;
  /** Whether the app wants statements prepared under a name. A session that has no safe way to do that leaves it. */
  readonly prepare?: boolean;
  /** Whether it is part of a write. It must then run on the primary, and give its rows even if it is no SELECT. */
  readonly forWrite?: boolean;
}

/** A pool, or one connection of it, as a driver or an ORM offers it. */
export interface Session<Handle> {
  readonly dialect: Dialect;
  /** What the app runs its own statements with. */
  readonly handle: Handle;
  /** The objects by which other sources know it: a pool, a connection, or the app's own functions. */
  readonly keys: readonly unknown[];
  /** Whether no key names its database, so that a source with other keys may be on the same one. */
  readonly isAnonymous: boolean;
  readonly inTransaction: boolean;
  /** The ORM's own session, if this one only wraps that. */
  readonly wrapped?: Session<unknown>;
  query(sql: string, parameters: unknown[], options?: QueryOptions): Promise<unknown>;
  /** For a transaction that the app has begun through its ORM. */
  afterCommit?(callback: () => void): void;
  /** Commits when the work resolves, and rolls back when it rejects. Inside a transaction it is a savepoint. */
  transaction<Result>(work: (inner: Session<Handle>) => Promise<Result>): Promise<Result>;
}
