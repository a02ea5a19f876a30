import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import type { Contract } from '../../../query/fields/contract';
import type { FindMismatches, Mismatch } from '../../../query/source/source';
import { tableMismatches } from '../../sql/table-mismatches';
import { fieldsIn } from '../../sql/table-references';
import { entityTable } from '../entity-table';
import { treeError } from './entity-traits';
import { columnValue } from './entity-values';

export function entityMismatches(metadata: EntityMetadata): FindMismatches {
  return (contract, use) => {
    const tree = use === 'read' ? undefined : treeError(metadata);
    return [
      ...tableMismatches(contract, entityTable(metadata)),
      ...(tree ? [{ message: tree.message, certain: true }] : []),
      ...(use === 'create' ? unfilledColumns(contract, metadata) : []),
    ];
  };
}

/** Warns about NOT NULL columns that nothing seems to fill. A trigger or an undeclared default may still fill them. */
function unfilledColumns(contract: Contract, metadata: EntityMetadata): Mismatch[] {
  const isListenedTo =
    metadata.beforeInsertListeners.length > 0 || metadata.connection.subscribers.some((each) => 'beforeInsert' in each);
  if (isListenedTo) return [];
  const blank = metadata.create() as ObjectLiteral;
  return metadata.columns
    .filter((column) => column.isInsert && !column.isNullable && column.default === undefined && !column.asExpression)
    .filter((column) => !column.isGenerated && !column.isVirtualProperty && !column.isDiscriminator)
    .filter((column) => !column.isCreateDate && !column.isUpdateDate && !column.isVersion)
    .filter((column) => columnValue(column, blank) === undefined)
    .filter(({ databaseName }) => fieldsIn(contract, entityTable(metadata), [databaseName]).length === 0)
    .map(({ propertyPath }) => ({
      message: `${contract.name} has no field for ${metadata.name}.${propertyPath}, which needs a value, so creating a row would fail. Declare the field, or give the column a default.`,
      certain: false,
    }));
}
