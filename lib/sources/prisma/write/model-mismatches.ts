import { DeclarationError } from '../../../query/errors/errors';
import type { FindMismatches } from '../../../query/source/source';
import { unfilledColumns } from '../../orm/unfilled-columns';
import type { TableMapping } from '../../sql/table-mapping';
import { tableMismatches } from '../../sql/table-mismatches';
import type { PrismaModel } from '../prisma-models';

/** The error for a write that Prisma has no method for. */
export function unwritableError(model: PrismaModel, use: 'create' | 'change'): DeclarationError | undefined {
  const { name, isView, unwritable } = model;
  if (isView) return new DeclarationError(name, 'Prisma cannot write to a view', 'Leave the writing operations out');
  if (use !== 'create' || unwritable === undefined) return undefined;
  const problem = 'Prisma cannot create rows of a model with a required Unsupported field';
  return new DeclarationError(`${name}.${unwritable}`, problem, 'Make it optional, or give it a default');
}

/** @param isObserved whether an extension may fill the fields that a DTO lacks. */
export function modelMismatches(model: PrismaModel, table: TableMapping, isObserved: boolean): FindMismatches {
  return (contract, use) => {
    const unwritable = use === 'read' ? undefined : unwritableError(model, use);
    const required = [...model.fields.values()].filter(({ isRequired }) => isRequired).map(({ name }) => name);
    return [
      ...tableMismatches(contract, table),
      ...(unwritable ? [{ message: unwritable.message, certain: true }] : []),
      ...(use === 'create' && !unwritable && !isObserved ? unfilledColumns(contract, table, required) : []),
    ];
  };
}
