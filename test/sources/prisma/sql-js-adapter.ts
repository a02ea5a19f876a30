import type { Database } from 'sql.js';
import { adapterFor, type Version } from './installed';

/** Prisma's libSQL adapter on a database of sql.js, which TypeORM shares with it. It is told no declared column types. */
export function sqlJsAdapter(version: Version, database: Database): unknown {
  async function execute({ sql, args = [] }: { sql: string; args?: any[] }) {
    let statement: any;
    try {
      statement = database.prepare(sql);
      statement.bind(args);
      const rows: unknown[][] = [];
      while (statement.step()) rows.push(statement.get(null, { useBigInt: true }).map(asInLibSql));
      const columns = statement.getColumnNames();
      return { columns, columnTypes: columns.map(() => ''), rows, rowsAffected: database.getRowsModified() };
    } catch (error) {
      throw Object.assign(new Error((error as Error).message), { code: 'SQLITE_ERROR' });
    } finally {
      statement?.free();
    }
  }

  async function transaction() {
    await execute({ sql: 'BEGIN' });
    return { execute, commit: () => execute({ sql: 'COMMIT' }), rollback: () => execute({ sql: 'ROLLBACK' }) };
  }

  return Object.assign(adapterFor(version, 'sqlite', ':memory:'), {
    createClient: () => ({ execute, transaction, close() {} }),
  });
}

function asInLibSql(value: unknown): unknown {
  return value instanceof Uint8Array ? value.slice().buffer : value;
}
