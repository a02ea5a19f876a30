import type { Source } from '../../query/source';
import type { DialectName } from '../../query/sql';
import { dialectNamed } from './dialects/dialect-named';
import { executeConnection, type Execute, type Transaction } from './execute-connection';
import { SqlSource } from './sql-source';
import type { TableMapping } from './table-mapping';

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
export function fromSql(options: SqlOptions): Source<Execute> {
  return new SqlSource(executeConnection(dialectNamed(options.dialect), options.execute, options.transaction), options);
}
