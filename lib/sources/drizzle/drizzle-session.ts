import { isTransaction, primaryOf, readerOf, variantOf, type Db } from '../../platform/drizzle/database';
import type { Driver } from '../../platform/drizzle/driver';
import { driverError, driverOf } from '../../platform/drizzle/drivers';
import { onCommit, watchCommits, watchTransaction } from '../../platform/drizzle/watch-commits';
import { DeclarationError } from '../../query/errors/errors';
import type { Dialect } from '../sql/dialects/dialect';
import { dialectNamed } from '../sql/dialects/dialect-named';
import { BEGIN, between, savepoint } from '../sql/execute-database';
import type { QueryOptions, Session } from '../sql/session';
import { faultOf } from '../sql/translate-error';
import { Transaction } from '../transaction';
import { drizzleSqlite } from './drizzle-sqlite';

const sessions = new WeakMap<Db, DrizzleSession>();

/** The keys of each database, by its dialect object, which is all that a transaction knows of its database. */
const keysByDialect = new WeakMap<object, readonly unknown[]>();

/** A Drizzle database, or one of its transactions. */
export class DrizzleSession implements Session<Db> {
  readonly dialect: Dialect;
  readonly isAnonymous = false;
  readonly inTransaction: boolean;

  /** @param depth how many transactions and savepoints are known to be open. */
  private constructor(
    readonly handle: Db,
    private readonly driver: Driver,
    readonly keys: readonly unknown[],
    private readonly depth: number,
  ) {
    this.dialect = driver.dialect === 'sqlite' ? drizzleSqlite : dialectNamed(driver.dialect);
    this.inTransaction = depth > 0;
    sessions.set(handle, this);
  }

  static of(db: Db): DrizzleSession {
    const known = sessions.get(db);
    if (known) return known;
    const driver = driverOf(db);
    if (isTransaction(db))
      return new DrizzleSession(db, driver, [db, ...(keysByDialect.get(db.dialect) ?? [db.dialect])], 1);
    const keys = [db, db.dialect, db.session.client, db.$client ?? db];
    keysByDialect.set(db.dialect, keys);
    if (!driver.isSynchronous) watchCommits(db);
    return new DrizzleSession(db, driver, keys, 0);
  }

  get isPool(): boolean {
    return this.driver.isPool(this.handle);
  }

  async query(sql: string, parameters: unknown[], options: QueryOptions = {}): Promise<unknown> {
    const { cancellation, setting, forWrite } = options;
    const db = this.inTransaction || forWrite ? primaryOf(this.handle) : readerOf(this.handle);
    const prepare = Boolean(options.prepare && this.driver.preparing) && !this.inTransaction && this.isPool;
    if (setting && !this.inTransaction) return this.transactionOn(db, (inner) => inner.query(sql, parameters, options));
    try {
      if (setting) await this.driver.query(db, setting, []);
      // On a connection that all requests share, a late cancel request could end another request's statement.
      if (prepare || (cancellation && this.driver.lease && (this.inTransaction || this.isPool)))
        return await this.queryLeased(db, sql, parameters, { cancellation, prepare });
      return await this.driver.query(db, sql, parameters);
    } catch (error) {
      throw driverError(this.driver, error);
    }
  }

  /** Runs a statement that one of Drizzle's builders makes. @param own the database whose `casing` names the columns. */
  async build<Result>(own: Db, statement: (db: Db) => PromiseLike<Result>): Promise<Result> {
    const db = own.dialect === this.handle.dialect ? this.handle : variantOf(this.handle, { dialect: own.dialect });
    try {
      return await statement(this.driver.forStatements?.(db) ?? db);
    } catch (error) {
      throw driverError(this.driver, error);
    }
  }

  transaction<Result>(work: (inner: DrizzleSession) => Promise<Result>): Promise<Result> {
    return this.transactionOn(primaryOf(this.handle), work);
  }

  afterCommit(callback: () => void): void {
    if (onCommit(this.handle, () => Transaction.afterAll(callback))) return;
    const problem = 'this transaction began before any source was made on its database, so its commit cannot be seen';
    throw new DeclarationError('afterCommit', problem, 'Call fromDrizzle(db, table) once when the app starts');
  }

  private async queryLeased(db: Db, sql: string, parameters: unknown[], options: QueryOptions): Promise<unknown> {
    const { cancellation, prepare } = options;
    const lease = await this.driver.lease!(db);
    let cancelling: Promise<void> | undefined;
    let isBroken = false;
    try {
      if (cancellation?.reason) throw cancellation.reason;
      if (cancellation) cancellation.onCancel(() => void (cancelling = lease.cancel()));
      return await this.driver.query(prepare ? this.driver.preparing!(lease.db, db) : lease.db, sql, parameters);
    } catch (error) {
      isBroken = !cancellation?.reason && this.isLost(error);
      throw error;
    } finally {
      if (cancellation) cancellation.onCancel(undefined);
      // A cancel request that is still on its way would end the connection's next statement.
      if (cancelling) await cancelling;
      lease.release(isBroken);
    }
  }

  private async transactionOn<Result>(db: Db, work: (inner: DrizzleSession) => Promise<Result>): Promise<Result> {
    const { driver, keys, depth } = this;
    const workOn = (tx: Db) => work(new DrizzleSession(tx, driver, [tx, ...keys], depth + 1));
    if (driver.isSynchronous) {
      const begin = between((sql) => this.query(sql, []), depth === 0 ? BEGIN : savepoint(depth));
      // A separate handle lets a source that is created from it know which transaction it is in.
      return watchTransaction(db, (watch) => begin(() => workOn(watch(variantOf(db)))));
    }

    // We manage the connection, since Drizzle 0.45 leaks one whose BEGIN failed, and reuses one whose ROLLBACK failed.
    const lease = depth === 0 ? await driver.lease?.(db) : undefined;
    let failure: { readonly error: unknown } | undefined;
    let isBroken = false;
    try {
      return await (lease?.db ?? db).transaction((tx) =>
        workOn(tx).catch((error: unknown) => {
          failure = { error };
          throw error;
        }),
      );
    } catch (error) {
      isBroken = error !== failure?.error || this.isLost(error);
      // An error from the ROLLBACK would hide the original error.
      throw failure ? failure.error : driverError(driver, error);
    } finally {
      lease?.release(isBroken);
    }
  }

  private isLost(error: unknown): boolean {
    return faultOf(driverError(this.driver, error), this.dialect) === 'unavailable';
  }
}
