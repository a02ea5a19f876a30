import type { DialectName } from '../../query/conditions/sql';
import type { Db } from './database';

/** One connection, for as long as some work needs it. */
export interface Lease {
  readonly db: Db;
  /** Asks the server to cancel the connection's running statement. */
  cancel(): Promise<void>;
  release(isBroken: boolean): void;
}

/** All that differs between Drizzle's drivers. */
export interface Driver {
  readonly dialect: DialectName;
  /** Whether its `db.transaction` commits when the callback returns, without waiting for a promise. */
  readonly isSynchronous?: boolean;
  /** Whether a database has several connections, so that our statements need no queue. */
  isPool(db: Db): boolean;
  /**
   * Takes a connection from the pool, or the only connection if there is no pool. Cancelling statements needs this
   * method.
   */
  lease?(db: Db): Lease | Promise<Lease>;
  /** Makes a leased database prepare its statements under a name. @param pool the database that the lease came from. */
  preparing?(this: void, leased: Db, pool: Db): Db;
  /** Wraps the database for our statements, if the driver would otherwise misread their parameters. */
  forStatements?(db: Db): Db;
  /** Gives a statement's rows. */
  query(db: Db, sql: string, parameters: unknown[]): Promise<unknown>;
  /** An error in the form that `pg`, `mysql2` or SQLite itself would give it. */
  translateError?(error: unknown): unknown;
}
