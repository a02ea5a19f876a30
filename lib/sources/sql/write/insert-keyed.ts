import type { Field } from '../../../query/fields/contract';
import type { Key } from '../../write/write-steps';
import type { TableRef } from '../table-ref';
import type { RowStatements } from './row-statements';
import type { Cells } from './write-statements';

export interface NewRow {
  readonly cells: Cells;
  /** The parts of the row's key that the database need not generate. */
  readonly known: Key;
}

/** Inserts rows, and gives each one's values for the fields of a key. */
export async function insertKeyed(
  statements: Pick<RowStatements<unknown>, 'insert'>,
  ref: TableRef,
  fields: readonly Field[],
  rows: readonly NewRow[],
  hasReturning = false,
): Promise<Key[]> {
  const keys: Key[] = [];
  // Rows that bring their own key go first, so that an auto-increment counter does not generate the same values.
  for (const isKnown of [true, false]) {
    const places = rows.flatMap(({ known }, at) => ((known.length === fields.length) === isKnown ? at : []));
    if (places.length === 0) continue;
    const generated = fields.filter((field) =>
      places.some((at) => !rows[at]!.known.some((part) => part.field === field)),
    );
    const values = await statements.insert(
      ref,
      places.map((at) => rows[at]!.cells),
      generated,
      hasReturning,
    );
    places.forEach((at, index) => {
      keys[at] = fields.map(
        (field) => rows[at]!.known.find((part) => part.field === field) ?? { field, value: values[index]![field.name] },
      );
    });
  }
  return keys;
}
