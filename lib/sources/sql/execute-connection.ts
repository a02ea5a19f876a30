import { DeclarationError } from '../../query/errors';
import type { Row } from '../../query/project';
import type { Connection } from './connection';
import type { Dialect } from './dialects/dialect';
import { Queue } from './queue';

/** Runs one statement and gives its rows. Placeholders are `$1` for PostgreSQL, and `?` for the others. */
export type Execute = (sql: string, parameters: unknown[]) => unknown;

/** Runs some work on one connection, between BEGIN and COMMIT, and rolls back if it rejects. */
export type Transaction = <Result>(work: (execute: Execute) => Promise<Result>) => Promise<Result>;

// An `execute` function is often made anew for each request, so it cannot tell which database it stands for.
const sharedConnection = new Queue();

export function executeConnection(
  dialect: Dialect,
  execute: Execute,
  transaction: Transaction | undefined,
): Connection<Execute> {
  const queued = <Result>(work: () => Promise<Result>) =>
    dialect.singleConnection ? sharedConnection.run(work) : work();
  const begin = transaction ?? (dialect.singleConnection ? beginOn(execute) : withoutTransactions);
  return {
    dialect,
    handle: execute,
    read: (sql, parameters) => queued(() => rowsOf(execute, sql, parameters)),
    transaction: (work) => queued(() => begin((inside) => work(bound(dialect, inside)))),
  };
}

function bound(dialect: Dialect, execute: Execute): Connection<Execute> {
  const connection: Connection<Execute> = {
    dialect,
    handle: execute,
    read: (sql, parameters) => rowsOf(execute, sql, parameters),
    transaction: (work) => work(connection),
  };
  return connection;
}

async function rowsOf(execute: Execute, sql: string, parameters: unknown[]): Promise<Row[]> {
  const rows = await execute(sql, parameters);
  if (Array.isArray(rows) && !Array.isArray(rows[0])) return rows as Row[];
  throw new DeclarationError(
    'fromSql',
    'execute did not give an array of row objects',
    "Return the result's rows: result.rows for pg, result[0] for mysql2",
  );
}

function beginOn(execute: Execute): Transaction {
  return async (work) => {
    await execute('BEGIN IMMEDIATE', []);
    try {
      const result = await work(execute);
      await execute('COMMIT', []);
      return result;
    } catch (error) {
      // Some errors have rolled back already, and the first error is the one that tells why.
      await Promise.resolve()
        .then(() => execute('ROLLBACK', []))
        .catch(() => undefined);
      throw error;
    }
  };
}

function withoutTransactions(): never {
  throw new DeclarationError(
    'fromSql',
    'this needs a transaction, and a pool may run each statement on another connection',
    'Pass the transaction option',
  );
}
