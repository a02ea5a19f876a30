import { DeclarationError } from '../../query/errors/errors';
import type { Row } from '../../query/rows/row';
import { Queue, takingTurns } from '../queue';
import type { Connection } from './connection';
import type { Dialect } from './dialects/dialect';

/** Runs one statement and gives its rows. Placeholders are `$1` for PostgreSQL, and `?` for the others. */
export type Execute = (sql: string, parameters: unknown[]) => unknown;

/** Runs some work on one connection, between BEGIN and COMMIT, and rolls back if it rejects. */
export type Transaction = <Result>(work: (execute: Execute) => Promise<Result>) => Promise<Result>;

// An `execute` function is often made anew for each request, so it cannot tell which database it stands for.
const sharedConnection = new Queue();

const BEGIN = { begin: 'BEGIN IMMEDIATE', commit: 'COMMIT', rollBack: ['ROLLBACK'] };

export function executeConnection(
  dialect: Dialect,
  execute: Execute,
  transaction: Transaction | undefined,
): Connection<Execute> {
  const read = (sql: string, parameters: unknown[]) => rowsOf(execute, sql, parameters);
  const begin =
    (by: Transaction): Connection<Execute>['transaction'] =>
    (work) =>
      by((inside) => work(bound(dialect, inside, 1)));
  if (!dialect.singleConnection)
    return { dialect, handle: execute, read, transaction: begin(transaction ?? withoutTransactions) };

  return {
    dialect,
    handle: execute,
    read: (sql, parameters) => sharedConnection.run(() => read(sql, parameters)),
    transaction(work) {
      const isNested = sharedConnection.current !== sharedConnection;
      return takingTurns(
        sharedConnection,
        begin(transaction ?? between(execute, isNested ? savepoint(0) : BEGIN)),
      )(work);
    },
  };
}

function bound(dialect: Dialect, execute: Execute, depth: number): Connection<Execute> {
  return {
    dialect,
    handle: execute,
    read: (sql, parameters) => rowsOf(execute, sql, parameters),
    transaction: (work) => between(execute, savepoint(depth))(() => work(bound(dialect, execute, depth + 1))),
  };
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

// MySQL drops an outer savepoint of the same name.
function savepoint(depth: number): typeof BEGIN {
  const begin = `SAVEPOINT apivalk_${depth}`;
  return { begin, commit: `RELEASE ${begin}`, rollBack: [`ROLLBACK TO ${begin}`, `RELEASE ${begin}`] };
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

function withoutTransactions(): Promise<never> {
  const error = new DeclarationError(
    'fromSql',
    'this needs a transaction, and a pool may run each statement on another connection',
    'Pass the transaction option',
  );
  return Promise.reject(error);
}
