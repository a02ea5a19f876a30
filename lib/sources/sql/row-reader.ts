import type { Contract, Field, FieldPath, Mode, Relation } from '../../query/fields/contract';
import { listsRelated } from '../../query/fields/derived-fields';
import { isSent } from '../../query/fields/field-path';
import type { Row } from '../../query/rows/row';
import type { Include, Selection } from '../../query/rows/selection';
import { assembleRow, type Part, type RowReader } from './assemble-row';
import { derive, join } from './compile-condition';
import { decoder, ormDecoder } from './decode';
import { selectKeys, type KeyColumn } from './keys';
import { waitFor, type Deferred } from './pending';
import type { Projection } from './projection';
import { rowKey } from './row-key';
import { isEmbedded, isLarge } from './storage';
import type { TableRef } from './table-ref';

export interface ReaderOptions {
  /** Gathers the selection's own to-many relations. */
  readonly toMany?: Deferred[];
  /** Whether to-one relations are read by a separate SELECT. */
  readonly defersToOne?: boolean;
  /** The fields that do not come from SQL. */
  readonly skips?: ((field: Field) => boolean) | undefined;
}

/** Selects what a selection needs, and gives the function that shapes each row. */
export function rowReader(
  ref: TableRef,
  { contract, mode, fields, includes }: Selection,
  projection: Projection,
  { toMany, defersToOne, skips }: ReaderOptions = {},
): RowReader {
  const parts = fields.map((field) => {
    if (skips?.(field) || field.derivation?.kind === 'virtual') return nullPart(field);
    return listsRelated(field)
      ? listPart(ref, contract, field, projection, toMany)
      : fieldPart(ref, field, mode, projection);
  });
  const toOne: Deferred[] = [];
  for (const include of includes) {
    const { relation, selection } = include;
    const related = relation.many ? undefined : join(ref, relation);
    if (related && !defersToOne) {
      const read = rowReader(related, selection, projection);
      parts.push(toOnePart(include, projection.nullLike(related.presence!), read));
      continue;
    }
    const aliases = selectKeys(ref.statement, projection, includeKey(ref, contract, relation, related));
    const deferred = { table: ref.table, contract, include, aliases };
    (related ? toOne : toMany)?.push(deferred);
    parts.push(related ? nullPart(relation) : toManyPart(relation.name, deferred));
  }
  const read = assembleRow(contract, parts);
  return toOne.length > 0 ? waitingFor(toOne, read) : read;
}

/** The key by which a deferred relation is read: the parent's, or for a to-one relation that of the `related` row. */
export function includeKey(parent: TableRef, contract: Contract, relation: Relation, related?: TableRef): KeyColumn[] {
  const { on } = parent.relation(relation).mapping;
  return related ? rowKey(related, relation.target, Object.values(on)) : rowKey(parent, contract, Object.keys(on));
}

function fieldPart(ref: TableRef, field: Field, mode: Mode, projection: Projection): Part {
  if (isEmbedded(ref.table, field)) {
    const children = [...field.children.values()].filter((child) => isSent(child, mode));
    const parts = children.map((child) => fieldPart(ref, child, mode, projection));
    return { name: field.name, read: assembleRow(field.nested!, parts) };
  }
  derive(ref, field);
  const storage = ref.storage(field);
  if (storage.isLoadedByOrm) {
    const { driver } = storage.column;
    if (!['string', 'uuid', 'integer', 'json'].includes(storage.columnType!)) projection.needsDriver = true;
    const alias = projection.add(ref.value(field), (value) => driver!.select(value), isLarge(storage));
    return { name: field.name, alias, read: ormDecoder(field, storage, mode) };
  }
  const convert = (value: string) => ref.statement.dialect.read(value, storage);
  const alias = projection.add(ref.declaredValue(field), convert, isLarge(storage));
  return { name: field.name, alias, read: decoder(field, storage, mode) };
}

/** A list of values from a to-many relation is read like included rows, so it has the same order and limits. */
function listPart(ref: TableRef, contract: Contract, field: Field, projection: Projection, toMany?: Deferred[]): Part {
  const { relations, field: target } = field.derivation as FieldPath;
  if (!ref.statement.query.reaches(relations)) {
    ref.statement.uncacheableParts++;
    return emptyPart(field);
  }
  const at = relations.findIndex(({ many }) => many);
  const [before, relation, onward] = [relations.slice(0, at), relations[at]!, relations.slice(at + 1)];
  const [parent, holder] = [before.reduce((near, next) => join(near, next), ref), before.at(-1)?.target ?? contract];

  const derivation =
    onward.length > 0 ? ({ kind: 'related', relations: onward, field: target } as const) : target.derivation;
  // The page creates Dates only for top-level fields, so the item is marked as nested to get its Dates from the
  // decoder.
  const item = { ...target, name: field.name, holdsDate: field.holdsDate, parent: field, derivation };
  const selection = { contract: relation.target, mode: 'list', fields: [item], includes: [] } as const;
  const include = { relation: { ...relation, limit: undefined }, selection };
  const aliases = selectKeys(ref.statement, projection, includeKey(parent, holder, relation));
  const deferred = { table: parent.table, contract: holder, include, aliases, plucked: field.name };
  if (parent === ref) toMany?.push(deferred);
  return toManyPart(field.name, deferred);
}

// Readers are cached beyond their request. They are created in separate functions, so that no closure keeps the request
// alive.

function nullPart({ name }: Field | Relation): Part {
  return { name, read: () => null };
}

function toOnePart({ relation }: Include, present: string, read: RowReader): Part {
  return {
    name: relation.name,
    read: (selected: Row, pending, copies) => (selected[present] == null ? null : read(selected, pending, copies)),
  };
}

function emptyPart({ name }: Field): Part {
  return { name, read: () => [] };
}

function toManyPart(name: string, deferred: Deferred): Part {
  return {
    name,
    read: (selected: Row, pending, copies) => waitFor(deferred, selected, pending, copies),
  };
}

function waitingFor(toOne: readonly Deferred[], read: RowReader): RowReader {
  return (selected, pending, copies) => {
    const row = read(selected, pending, copies);
    for (const deferred of toOne)
      if (selected[deferred.aliases[0]!] != null) waitFor(deferred, selected, pending, copies).push(row);
    return row;
  };
}
