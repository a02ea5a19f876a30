import { DeclarationError } from '../../query/errors/errors';
import { queueOf } from '../queue';
import type { Database } from './connection';
import type { Dialect } from './dialects/dialect';
import { transactionWith, warnIfUnjoined } from './find-transaction';
import type { Session } from './session';

/** Runs one statement and returns its rows. Placeholders are `$1` for PostgreSQL, and `?` for the other databases. */
export type Execute = (sql: string, parameters: unknown[]) => unknown;

/** Runs `work` on one connection, between BEGIN and COMMIT, and rolls back if `work` rejects. */
export type Transaction = <Result>(work: (execute: Execute) => Promise<Result>) => Promise<Result>;

/** How `fromSql()` runs statements through your driver. */
export interface ExecuteOptions {
  /** Runs one statement and returns its rows. */
  readonly execute: Execute;
  /** Runs a transaction. Required for writes and for batches in transactions. SQLite has a default. */
  readonly transaction?: Transaction;
  /**
   * Any object that identifies the database, such as the pool. Sources with the same object join each other's
   * transactions.
   * @default sources join if they share their `execute` or `transaction` function
   */
  readonly database?: object;
  /**
   * A cancellable `execute` for a request's reads. It should cancel the statement when `signal` aborts.
   * @default statements are not cancelled
   */
  readonly read?: (sql: string, parameters: unknown[], signal: AbortSignal) => unknown;
}

/** SQLite sources that name no database may all be on the same connection. */
const UNNAMED = {};

export const BEGIN = { begin: 'BEGIN IMMEDIATE', commit: 'COMMIT', rollBack: ['ROLLBACK'] };

export function executeDatabase(dialect: Dialect, options: ExecuteOptions): Database<Execute> {
  const { execute, transaction, database, read } = options;
  const queue = dialect.singleConnection ? queueOf(database ?? UNNAMED) : undefined;
  const keys = [database, execute, transaction].filter((key) => key !== undefined);

  function session(handle: Execute, begin: Transaction, depth: number): Session<Execute> {
    return {
      dialect,
      handle,
      keys: [...keys, handle, queue],
      isAnonymous: database === undefined,
      inTransaction: depth > 0,
      async query(sql, parameters, { cancellation, setting } = {}) {
        const withSetting = async (on: Execute) => (await on(setting!, []), await on(sql, parameters));
        if (setting && depth > 0) return withSetting(handle);
        if (setting && transaction) return transaction(withSetting);
        if (!cancellation || !read || depth > 0) return await handle(sql, parameters);
        const controller = new AbortController();
        cancellation.onCancel(() => controller.abort(cancellation.reason));
        return await read(sql, parameters, controller.signal);
      },
      transaction: (work) => begin((inner) => work(session(inner, between(inner, savepoint(depth + 1)), depth + 1))),
    };
  }

  const pool = session(execute, transaction ?? (queue ? between(execute, BEGIN) : withoutTransactions), 0);
  return {
    dialect,
    adopt: (other) => (typeof other.handle === 'function' ? (other as Session<Execute>) : withExecute(other)),
    locate() {
      const joined = transactionWith(keys);
      if (joined) return joined;
      if (!queue) warnIfUnjoined(pool);
      // A savepoint works whether or not the open transaction is on this source's database.
      const holder = queue && transactionWith([queue])?.current;
      if (!holder) return { session: pool, queue };
      const nested = session(execute, transaction ?? between(execute, savepoint(0)), 0);
      return { session: nested, queue: holder.queue, transaction: holder };
    },
  };
}

/** An ORM's session, with an `execute` function as its handle. */
function withExecute(wrapped: Session<unknown>): Session<Execute> {
  const { dialect, keys, isAnonymous, inTransaction } = wrapped;
  return {
    dialect,
    keys,
    isAnonymous,
    inTransaction,
    wrapped,
    query: wrapped.query.bind(wrapped),
    afterCommit: wrapped.afterCommit?.bind(wrapped),
    handle: (sql, parameters) => wrapped.query(sql, parameters),
    transaction: (work) => wrapped.transaction((inner) => work(withExecute(inner))),
  };
}

// MySQL drops an outer savepoint of the same name.
export function savepoint(depth: number): typeof BEGIN {
  const begin = `SAVEPOINT apivalk_${depth}`;
  return { begin, commit: `RELEASE ${begin}`, rollBack: [`ROLLBACK TO ${begin}`, `RELEASE ${begin}`] };
}

export function between(execute: Execute, { begin, commit, rollBack }: typeof BEGIN): Transaction {
  return async (work) => {
    await execute(begin, []);
    try {
      const result = await work(execute);
      await execute(commit, []);
      return result;
    } catch (error) {
      // Some errors have rolled back already, and the first error is the one that tells why.
      for (const statement of rollBack)
        await new Promise((resolve) => resolve(execute(statement, []))).catch(() => undefined);
      throw error;
    }
  };
}

function withoutTransactions(): Promise<never> {
  const error = new DeclarationError(
    'fromSql',
    'this needs a transaction, and a pool may run each statement on another connection',
    'Pass the transaction option',
  );
  return Promise.reject(error);
}
