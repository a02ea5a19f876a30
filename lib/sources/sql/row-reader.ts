import type { Field, Mode } from '../../query/fields/contract';
import { isSent } from '../../query/fields/field-path';
import type { Row } from '../../query/rows/row';
import type { Include, Selection } from '../../query/rows/selection';
import { assembleRow, type Part, type RowReader } from './assemble-row';
import { join } from './compile-condition';
import { decoder } from './decode';
import { idKeys, selectKeys } from './keys';
import { childrenOf, type ToMany } from './parents';
import type { Projection } from './projection';
import { isEmbedded } from './storage';
import type { TableRef } from './table-ref';

/**
 * Selects what a selection needs, with its to-one relations, and gives the function that shapes each row.
 *
 * @param toMany gathers the selection's own to-many relations.
 * @param skips the fields that do not come from SQL.
 */
export function rowReader(
  ref: TableRef,
  { contract, mode, fields, includes }: Selection,
  projection: Projection,
  toMany: ToMany[] = [],
  skips?: (field: Field) => boolean,
): RowReader {
  const parts = fields.map((field) => (skips?.(field) ? skipped(field) : fieldPart(ref, field, mode, projection)));
  for (const include of includes) {
    if (include.relation.many) {
      const aliases = selectKeys(ref.statement, projection, idKeys(ref, contract.id));
      toMany.push({ table: ref.table, contract, include, aliases });
      parts.push(toManyPart(toMany.at(-1)!));
    } else {
      const related = join(ref, include.relation);
      const read = rowReader(related, include.selection, projection);
      parts.push(toOnePart(include, projection.nullLike(related.presence!), read));
    }
  }
  return assembleRow(contract, parts);
}

function fieldPart(ref: TableRef, field: Field, mode: Mode, projection: Projection): Part {
  if (isEmbedded(ref.table, field)) {
    const children = [...field.children.values()].filter((child) => isSent(child, mode));
    const parts = children.map((child) => fieldPart(ref, child, mode, projection));
    return { name: field.name, read: assembleRow(field.nested!, parts) };
  }
  const storage = ref.storage(field);
  const alias = projection.add(ref.declaredValue(field), (value) => ref.statement.dialect.read(value, storage));
  return { name: field.name, alias, read: decoder(field, storage, mode) };
}

// Readers outlive their request. These are made apart, so that they close over nothing that leads to it.

function skipped({ name }: Field): Part {
  return { name, read: () => null };
}

function toOnePart({ relation }: Include, present: string, read: RowReader): Part {
  return {
    name: relation.name,
    read: (selected: Row, parents, copies) => (selected[present] == null ? null : read(selected, parents, copies)),
  };
}

function toManyPart(toMany: ToMany): Part {
  return {
    name: toMany.include.relation.name,
    read: (selected: Row, parents, copies) => childrenOf(toMany, selected, parents, copies),
  };
}
