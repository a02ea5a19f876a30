import { randomUUID } from 'node:crypto';
import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import type { WriteKind } from '../../../query/fields/contract';
import type { Statement } from '../../sql/statement';
import type { TableRef } from '../../sql/table-ref';
import type { Cells } from '../../sql/write/write-statements';
import type { Assignment } from '../../write/assignments';
import { entityOfTable } from '../entity-table';
import { insertedCells, touchedCells } from './automatic-cells';
import { EntityChanges } from './entity-changes';
import { isObserved, treeError } from './entity-traits';
import { columnValue } from './entity-values';

/** The SQL of a new entity's values, after its listeners have run. It also generates the ids that TypeORM would. */
export function newEntityCells(
  statement: Statement,
  metadata: EntityMetadata,
  entity: ObjectLiteral,
  changes: EntityChanges,
): Cells {
  for (const column of metadata.generatedColumns) {
    // As in TypeORM, a PostgreSQL serial column ignores a given value, and only PostgreSQL generates its own UUIDs.
    const isPostgres = statement.dialect.name === 'postgres';
    if (column.generationStrategy === 'uuid' && !isPostgres && columnValue(column, entity) === undefined)
      column.setEntityValue(entity, randomUUID());
    else if (column.generationStrategy === 'increment' && isPostgres) column.setEntityValue(entity, undefined);
  }
  const columns = metadata.columns.filter((column) => column.isInsert && !column.isVirtualProperty);
  return insertedCells(statement, metadata, changes.cells(columns, statement, true));
}

/** The values of a write in one statement, unless listeners, a tree or inheritance need more. */
export function simpleWriteCells(
  ref: TableRef,
  kind: WriteKind,
  assignments: readonly Assignment[],
): Cells | undefined {
  const metadata = entityOfTable(ref.table);
  if (isObserved(metadata) || treeError(metadata) || metadata.childEntityMetadatas.length > 0) return undefined;
  if (kind === 'delete') return new Map();
  if (kind === 'create') {
    const entity = metadata.create() as ObjectLiteral;
    return newEntityCells(
      ref.statement,
      metadata,
      entity,
      new EntityChanges(metadata, entity, assignments, 'insert', false),
    );
  }
  const changes = new EntityChanges(metadata, {}, assignments, 'update', false);
  const { columns } = changes;
  // The version is incremented only if the input does not change it, and only the steps can tell that.
  if (columns.some(({ isUpdate, isVersion, isUpdateDate }) => !isUpdate || isVersion || isUpdateDate)) return undefined;
  return touchedCells(ref, metadata, changes.cells(columns, ref.statement, false));
}
