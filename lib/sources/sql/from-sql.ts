import type { DialectName } from '../../query/conditions/sql';
import type { FullSource } from '../../query/source/writable-source';
import { Connection } from './connection';
import { dialectNamed } from './dialects/dialect-named';
import { executeDatabase, type Execute, type ExecuteOptions } from './execute-database';
import type { TableMapping } from './table-mapping';
import { TableSteps } from './write/table-steps';
import { writableTable } from './write/writable-table';

/** The options of `fromSql()`: the table, and how to run statements. */
export interface SqlOptions extends TableMapping, ExecuteOptions {
  /** The database to write SQL for. */
  readonly dialect: DialectName | 'mariadb';
}

/**
 * A source over a table, through any driver or query builder.
 *
 * @example
 * ```ts
 * fromSql({ dialect: 'postgres', table: 'animals', execute: async (sql, values) => (await pool.query(sql, values)).rows });
 * ```
 */
export function fromSql(options: SqlOptions): FullSource<Execute> {
  const connection = new Connection(executeDatabase(dialectNamed(options.dialect), options));
  return writableTable(connection, options, { stepsOn: (statements) => new TableSteps(statements) });
}
