import type { Field, Mode } from '../../query/contract';
import { isSent } from '../../query/field-path';
import type { Row } from '../../query/project';
import type { Include, Selection } from '../../query/selection';
import { assembleRow, type Part, type RowReader } from './assemble-row';
import { join } from './compile-condition';
import { decoder } from './decode';
import { idKeys, selectKeys } from './keys';
import { childrenOf, type ToMany } from './parents';
import type { Place } from './place';
import type { Projection } from './projection';
import { isEmbedded } from './storage';

/**
 * Selects what a selection needs, with its to-one relations, and gives the function that shapes each row.
 *
 * @param toMany gathers the selection's own to-many relations.
 * @param skips the fields that do not come from SQL.
 */
export function rowReader(
  place: Place,
  { contract, mode, fields, includes }: Selection,
  projection: Projection,
  toMany: ToMany[] = [],
  skips?: (field: Field) => boolean,
): RowReader {
  const parts = fields.map((field) => (skips?.(field) ? skipped(field) : fieldPart(place, field, mode, projection)));
  for (const include of includes) {
    if (include.relation.many) {
      const aliases = selectKeys(place.statement, projection, idKeys(place, contract.id));
      toMany.push({ table: place.table, contract, include, aliases });
      parts.push(toManyPart(toMany.at(-1)!));
    } else {
      const related = join(place, include.relation);
      const read = rowReader(related, include.selection, projection);
      parts.push(toOnePart(include, projection.nullLike(related.presence!), read));
    }
  }
  return assembleRow(contract, parts);
}

function fieldPart(place: Place, field: Field, mode: Mode, projection: Projection): Part {
  if (isEmbedded(place.table, field)) {
    const children = [...field.children.values()].filter((child) => isSent(child, mode));
    const parts = children.map((child) => fieldPart(place, child, mode, projection));
    return { name: field.name, read: assembleRow(field.nested!, parts) };
  }
  const storage = place.storage(field);
  const alias = projection.add(place.declaredValue(field), (value) => place.statement.dialect.read(value, storage));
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
