import type { DialectName } from '../../query/conditions/sql';
import type { WritableSource } from '../../query/source/writable-source';
import { dialectNamed } from './dialects/dialect-named';
import { executeConnection, type Execute, type Transaction } from './execute-connection';
import type { TableMapping } from './table-mapping';
import { TableStore } from './write/table-store';
import { writableTable } from './write/writable-table';

export interface SqlOptions extends TableMapping {
  readonly dialect: DialectName | 'mariadb';
  readonly execute: Execute;
  /** Needed for writes and for batches in transactions. SQLite has a default. */
  readonly transaction?: Transaction;
}

/**
 * A source over a table, through any driver or query builder.
 *
 * @example
 * ```ts
 * fromSql({ dialect: 'postgres', table: 'animals', execute: async (sql, values) => (await pool.query(sql, values)).rows });
 * ```
 */
export function fromSql(options: SqlOptions): WritableSource<Execute> {
  const connection = executeConnection(dialectNamed(options.dialect), options.execute, options.transaction);
  return writableTable(connection, options, (bound) => new TableStore(bound, options));
}
