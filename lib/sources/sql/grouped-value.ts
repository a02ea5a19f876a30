import { DeclarationError } from '../../query/errors/errors';
import type { Field } from '../../query/fields/contract';
import { decoder } from './decode';
import type { TableRef } from './table-ref';

/** A field's expression for grouping or aggregating, with the functions that select and decode a result. */
export function groupedValue(ref: TableRef, field: Field) {
  const { dialect, query } = ref.statement;
  const storage = ref.storage(field);
  if (storage.isLoadedByOrm && /^(bit|point|circle|interval|hstore|cube|geo|vector|halfvec)/.test(storage.sqlType!)) {
    const problem = `a transformer over a column of the type ${storage.sqlType} cannot be aggregated`;
    throw new DeclarationError(`${query.contract.name}.${field.name}`, problem, 'Use a computed field');
  }
  const decode = decoder(field, storage, 'list');
  return {
    expression: ref.sortValue(field),
    select: (result: string) => dialect.read(result, storage),
    // A sum of decimals that are stored as floats is accurate to 15 digits.
    read: (selected: unknown) =>
      decode(typeof selected === 'number' && storage.type === 'decimal' ? Number(selected.toPrecision(15)) : selected),
  };
}
