import { is, SQL, type Column } from 'drizzle-orm';
import { DeclarationError } from '../../../query/errors/errors';
import type { Contract, Field } from '../../../query/fields/contract';
import type { TableMapping } from '../../sql/table-mapping';
import { modelOf, type TableModel } from '../table-model';

// The columns that Drizzle or the database fills, and those that cannot be written.

/** By property. A view has none. */
export function tableColumns({ facts }: TableModel): [string, Column][] {
  return facts.isView ? [] : ([...facts.columns] as [string, Column][]);
}

export function isAlwaysGenerated({ generated, generatedIdentity }: Column): boolean {
  return generatedIdentity?.type === 'always' || (generated !== undefined && generated.type !== 'byDefault');
}

/** Whether a column generates its values. A constant default does not count. */
export function generates(table: TableMapping, { from }: Field): boolean {
  const column = modelOf(table).facts.columns.get(from.join('.'));
  if (typeof column !== 'object') return false;
  const isConstant = column.default !== undefined && !is(column.default, SQL) && !column.defaultFn;
  return isAlwaysGenerated(column) || (column.hasDefault && !isConstant);
}

/** Drizzle's INSERT would silently drop the value. */
export function generatedError({ name }: Contract, field: Field): DeclarationError {
  const problem = 'the database always generates its column, so it cannot be written';
  return new DeclarationError(`${name}.${field.name}`, problem, 'Make the field readOnly');
}

export function viewError({ name }: TableModel): DeclarationError {
  const fix = "Limit the resource to operations: ['list', 'view'], or use a table";
  return new DeclarationError(name, 'it is a view, which Drizzle cannot write to', fix);
}
