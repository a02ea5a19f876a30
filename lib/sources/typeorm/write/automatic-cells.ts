import type { EntityMetadata } from 'typeorm';
import type { Statement } from '../../sql/statement';
import type { TableRef } from '../../sql/table-ref';
import type { ColumnMetadata as Column } from '../entity-table';

// The columns that TypeORM fills by itself.

export function insertedCells(
  { dialect, bind }: Statement,
  metadata: EntityMetadata,
  cells: Map<string, string>,
): Map<string, string> {
  const { versionColumn, discriminatorColumn, discriminatorValue, connection } = metadata;
  if (versionColumn?.isInsert && !cells.has(versionColumn.databaseName)) cells.set(versionColumn.databaseName, '1');
  if (discriminatorColumn) cells.set(discriminatorColumn.databaseName, bind(discriminatorValue));
  // On SQLite, TypeORM writes the entity's default, whatever the table's default is.
  for (const column of dialect.name === 'sqlite' ? metadata.columns : []) {
    if (column.isInsert && column.default != null && !cells.has(column.databaseName))
      cells.set(column.databaseName, `(${connection.driver.normalizeDefault(column)})`);
  }
  return cells;
}

export function touchedCells(
  ref: TableRef,
  { versionColumn, updateDateColumn }: EntityMetadata,
  cells: Map<string, string>,
): Map<string, string> {
  if (versionColumn && !cells.has(versionColumn.databaseName))
    cells.set(versionColumn.databaseName, `${ref.column(versionColumn.databaseName)} + 1`);
  if (updateDateColumn && !cells.has(updateDateColumn.databaseName))
    cells.set(updateDateColumn.databaseName, now(ref.statement, updateDateColumn));
  return cells;
}

export function now({ dialect }: Statement, { precision }: Column): string {
  return dialect.name === 'mysql' && precision ? `CURRENT_TIMESTAMP(${precision})` : 'CURRENT_TIMESTAMP';
}
