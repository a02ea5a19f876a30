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

const BEGIN = { begin: 'BEGIN IMMEDIATE', commit: 'COMMIT', rollBack: ['ROLLBACK'] };
let savepoints = 0;

export function executeConnection(
  dialect: Dialect,
  execute: Execute,
  transaction: Transaction | undefined,
): Connection<Execute> {
  const { singleConnection } = dialect;
  const held = <Result>(work: () => Promise<Result>) => (singleConnection ? sharedConnection.hold(work) : work());
  return {
    dialect,
    handle: execute,
    read: (sql, parameters) =>
      singleConnection
        ? sharedConnection.run(() => rowsOf(execute, sql, parameters))
        : rowsOf(execute, sql, parameters),
    async transaction(work) {
      if (!transaction && !singleConnection) throw withoutTransactions();
      const nested = sharedConnection.current !== sharedConnection;
      const begin = transaction ?? (nested ? savepointOn(execute) : between(execute, BEGIN));
      return held(() => begin((inside) => held(() => work(bound(dialect, inside)))));
    },
  };
}

function bound(dialect: Dialect, execute: Execute): Connection<Execute> {
  const connection: Connection<Execute> = {
    dialect,
    handle: execute,
    read: (sql, parameters) => rowsOf(execute, sql, parameters),
    transaction: (work) => savepointOn(execute)(() => work(connection)),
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

function savepointOn(execute: Execute): Transaction {
  const savepoint = `SAVEPOINT apivalk_${savepoints++}`;
  return between(execute, {
    begin: savepoint,
    commit: `RELEASE ${savepoint}`,
    rollBack: [`ROLLBACK TO ${savepoint}`, `RELEASE ${savepoint}`],
  });
}

function between(execute: Execute, { begin, commit, rollBack }: typeof BEGIN): Transaction {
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

function withoutTransactions(): DeclarationError {
  return new DeclarationError(
    'fromSql',
    'this needs a transaction, and a pool may run each statement on another connection',
    'Pass the transaction option',
  );
}
