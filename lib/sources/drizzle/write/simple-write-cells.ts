import type { Column } from 'drizzle-orm';
import type { Db } from '../../../platform/drizzle/database';
import type { WriteKind } from '../../../query/fields/contract';
import type { TableRef } from '../../sql/table-ref';
import { columnAssignments } from '../../sql/write/column-assignments';
import { propertyOf } from '../../sql/write/table-schema';
import type { Cells } from '../../sql/write/write-statements';
import type { Assignment } from '../../write/assignments';
import { modelOf } from '../table-model';
import { bindColumnValue, isConvertedByDrizzle } from './bind-column-value';
import { isAlwaysGenerated, tableColumns } from './column-defaults';

/**
 * The values of a write in one statement, or `undefined` if Drizzle's builder would add values or invalidate a cache.
 */
export function simpleWriteCells(
  db: Db,
  ref: TableRef,
  kind: WriteKind,
  assignments: readonly Assignment[],
): Cells | undefined {
  const model = modelOf(ref.table);
  if (model.facts.isView || db.$cache?.onMutate) return undefined;
  const cells = new Map<string, string>();
  if (kind === 'delete') return cells;

  for (const assignment of columnAssignments(ref.table, assignments)) {
    const { storage, value } = assignment;
    const column = model.facts.columns.get(propertyOf(ref.table, storage.column.name)) as Column;
    if (storage.path.length > 0 || isAlwaysGenerated(column) || isConvertedByDrizzle(storage, value)) return undefined;
    if (value !== undefined || kind === 'update')
      cells.set(storage.column.name, bindColumnValue(db, ref, { ...assignment, column }));
  }
  const isSqliteInsert = kind === 'create' && ref.statement.dialect.name === 'sqlite';
  for (const [property, column] of tableColumns(model)) {
    const { name } = model.columns[property]!;
    // `$onUpdate` runs only if the row changes, and only the steps can tell that.
    if (column.onUpdateFn && (kind === 'update' || !cells.has(name))) return undefined;
    if (kind === 'update' || cells.has(name) || isAlwaysGenerated(column)) continue;
    // On SQLite Drizzle writes the schema's default or NULL, whatever the table's default is.
    if (column.defaultFn || (isSqliteInsert && column.default !== undefined)) return undefined;
    if (isSqliteInsert) cells.set(name, 'NULL');
  }
  return cells;
}
