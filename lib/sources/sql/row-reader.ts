import type { Contract, Field, Mode } from '../../query/contract';
import { isSent } from '../../query/field-path';
import type { Position } from '../../query/paging/paginator';
import type { Row } from '../../query/project';
import type { Include, Selection } from '../../query/selection';
import { join } from './compile-condition';
import { decoder } from './decode';
import { idKeys, positionIn, selectKeys } from './keys';
import type { Place } from './place';
import type { Projection } from './projection';
import { isEmbedded } from './storage';

/** The rows of one table that wait for the children of one to-many relation. */
export interface Awaited {
  readonly place: Place;
  readonly contract: Contract;
  readonly include: Include;
  /** The aliases of the parent's id. */
  readonly aliases: readonly string[];
  /** By id. `copies` is how often the parent appears in the answer, which counts towards the limit on included rows. */
  readonly parents: Map<string, { readonly id: Position; readonly children: Row[]; copies: number }>;
}

export type RowReader = (selected: Row, copies: number) => Row;

export function idText(id: Position): string {
  return id.join('\0');
}

/** Selects what a selection needs, with its to-one relations, and gives the function that shapes each row. */
export function rowReader(
  place: Place,
  selection: Selection,
  projection: Projection,
  awaited: Awaited[],
  skips?: (field: Field) => boolean,
): RowReader {
  const { contract, mode, fields, includes } = selection;
  const parts: [string, (selected: Row, copies: number) => unknown][] = fields.map((field) => [
    field.name,
    skips?.(field) ? () => null : fieldReader(place, field, mode, projection),
  ]);

  for (const include of includes) {
    if (include.relation.many) {
      const waiting: Awaited = {
        place,
        contract,
        include,
        aliases: selectKeys(place.statement, projection, idKeys(place, contract.id)),
        parents: new Map(),
      };
      awaited.push(waiting);
      parts.push([
        include.relation.name,
        (selected, copies) => childrenOf(waiting, positionIn(selected, waiting.aliases), copies),
      ]);
    } else {
      const related = join(place, include.relation);
      const present = projection.add(`${related.presence} IS NOT NULL`);
      const read = rowReader(related, include.selection, projection, awaited);
      parts.push([
        include.relation.name,
        (selected, copies) => (Number(selected[present]) ? read(selected, copies) : null),
      ]);
    }
  }

  const blank: Row = {};
  for (const [name] of parts) blank[name] = null;
  return (selected, copies) => {
    // A copy has all its keys at once, which is quicker than adding them one by one.
    const row = { ...blank };
    for (const part of parts) row[part[0]] = part[1](selected, copies);
    return row;
  };
}

export function fieldReader(
  place: Place,
  field: Field,
  mode: Mode,
  projection: Projection,
): (selected: Row) => unknown {
  if (isEmbedded(place.table, field)) {
    const children = [...field.children.values()].filter((child) => isSent(child, mode));
    const readers = children.map((child) => [child.name, fieldReader(place, child, mode, projection)] as const);
    return (selected) => Object.fromEntries(readers.map(([name, read]) => [name, read(selected)]));
  }
  const storage = place.storage(field);
  const alias = projection.add(place.value(field), (value) => place.statement.dialect.read(value, storage));
  const decode = decoder(field, storage, mode);
  return (selected) => decode(selected[alias]);
}

/** The array that the children will be put in. */
function childrenOf({ parents }: Awaited, id: Position, copies: number): Row[] {
  let parent = parents.get(idText(id));
  if (!parent) parents.set(idText(id), (parent = { id, children: [], copies: 0 }));
  parent.copies += copies;
  return parent.children;
}
