import type { Contract } from '../../query/fields/contract';
import type { Mismatch } from '../../query/source/source';
import { columnOf } from '../sql/storage';
import type { TableMapping } from '../sql/table-mapping';
import { fieldsIn } from '../sql/table-references';

/**
 * Warnings for NOT NULL columns that a DTO has no field for. They are not certain, since a trigger may fill a column.
 *
 * @param required the properties that the ORM has no default for.
 */
export function unfilledColumns(contract: Contract, table: TableMapping, required: readonly string[]): Mismatch[] {
  const linked = [...contract.relations.values()].flatMap(({ from, write }) => {
    const relation = write && table.relations?.[from];
    return relation && !relation.through ? Object.keys(relation.on) : [];
  });
  return required
    .filter((property) => {
      const { name } = columnOf(table, property);
      return !linked.includes(name) && fieldsIn(contract, table, [name]).length === 0;
    })
    .map((property) => ({
      message: `${contract.name} has no field for ${table.entity}.${property}, which needs a value, so creating a row would fail. Declare the field, or give the column a default.`,
      certain: false,
    }));
}
