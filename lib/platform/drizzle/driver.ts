import type { DialectName } from '../../query/conditions/sql';
import type { Db } from './database';

/** One connection, for as long as some work needs it. */
export interface Lease {
  readonly db: Db;
  /** Asks the server to end what the connection is running. */
  cancel(): Promise<void>;
  release(isBroken: boolean): void;
}

/** All that differs between Drizzle's drivers. */
export interface Driver {
  readonly dialect: DialectName;
  /** Whether its `db.transaction` commits when the callback returns, without waiting for a promise. */
  readonly isSynchronous?: boolean;
  /** Whether a database has several connections, so that our work need not take turns. */
  isPool(db: Db): boolean;
  /** A database that is no pool lends its own connection. Without this, statements cannot be cancelled. */
  lease?(db: Db): Lease | Promise<Lease>;
  /** A leased database whose statements are prepared under a name. @param pool the one that lent it. */
  preparing?(this: void, leased: Db, pool: Db): Db;
  /** The database that our statements run on, where the driver would misread their parameters. */
  forStatements?(db: Db): Db;
  /** Gives a statement's rows. */
  query(db: Db, sql: string, parameters: unknown[]): Promise<unknown>;
  /** An error in the form that `pg`, `mysql2` or SQLite itself would give it. */
  translateError?(error: unknown): unknown;
}
