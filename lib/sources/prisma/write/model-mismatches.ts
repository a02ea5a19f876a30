import { DeclarationError } from '../../../query/errors/errors';
import type { Contract } from '../../../query/fields/contract';
import { hasColumn } from '../../../query/fields/derived-fields';
import type { FindMismatches, Mismatch } from '../../../query/source/source';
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
      ...unknownMembers(contract, model),
      ...(unwritable ? [{ message: unwritable.message, certain: true }] : []),
      ...(use === 'create' && !unwritable && !isObserved ? unfilledColumns(contract, table, required) : []),
    ];
  };
}

/** They are likely the database's labels, which no row would be sent with. */
function unknownMembers(contract: Contract, { name, fields }: PrismaModel): Mismatch[] {
  return [...contract.fields.values()].flatMap((field) => {
    const target = hasColumn(field) ? fields.get(field.from.join('.')) : undefined;
    const unknown = field.members?.find((member) => target?.members?.includes(String(member)) === false);
    if (unknown === undefined) return [];
    const message = `${contract.name}.${field.name} has the member "${unknown}", which ${name}.${target!.name} lacks. Use the names in the Prisma schema, not those of their @map: ${target!.members!.join(', ')}.`;
    return { message, certain: false };
  });
}
