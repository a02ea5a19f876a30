import type { Contract } from '../../query/fields/contract';
import type { FindMismatches, Mismatch } from '../../query/source/source';
import { unfilledColumns } from '../orm/unfilled-columns';
import type { TableMapping } from '../sql/table-mapping';
import { tableMismatches } from '../sql/table-mismatches';
import { fieldsIn } from '../sql/table-references';
import { modelOf } from './table-model';
import { generatedError, isAlwaysGenerated, viewError, tableColumns } from './write/column-defaults';

export function drizzleMismatches(table: TableMapping): FindMismatches {
  return (contract, use) => [
    ...missingSchema(contract, table),
    ...tableMismatches(contract, table),
    ...(use === 'read' ? [] : unwritable(contract, table)),
    ...(use === 'create' ? unfilledColumns(contract, table, requiredProperties(table)) : []),
  ];
}

function missingSchema({ name, relations }: Contract, table: TableMapping): Mismatch[] {
  if (relations.size === 0 || modelOf(table).isInSchema) return [];
  const message = `${name} has relations, but drizzle() was not given those of ${table.entity}. Pass it the schema option, or on Drizzle 1 the relations option.`;
  return [{ message, certain: true }];
}

function unwritable(contract: Contract, table: TableMapping): Mismatch[] {
  const model = modelOf(table);
  if (model.facts.isView) return [{ message: viewError(model).message, certain: true }];
  return tableColumns(model)
    .filter(([, column]) => isAlwaysGenerated(column))
    .flatMap(([property]) => fieldsIn(contract, table, [model.columns[property]!.name]))
    .filter(
      (field) => !field.readOnly && !field.hidden && (!contract.id.includes(field) || field.statedReadOnly === false),
    )
    .map((field) => ({ message: generatedError(contract, field).message, certain: true }));
}

function requiredProperties(table: TableMapping): string[] {
  return tableColumns(modelOf(table))
    .filter(([, column]) => column.notNull && !column.hasDefault && !isAlwaysGenerated(column))
    .map(([property]) => property);
}
