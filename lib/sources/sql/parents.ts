import type { Contract } from '../../query/fields/contract';
import type { Row } from '../../query/rows/row';
import type { Include } from '../../query/rows/selection';
import { idIn } from './keys';
import type { TableMapping } from './table-mapping';

/** An included to-many relation, seen from the table and the DTO of its parents. */
export interface ToMany {
  readonly table: TableMapping;
  readonly contract: Contract;
  readonly include: Include;
  /** The aliases of the parent's id. */
  readonly aliases: readonly string[];
}

export interface Parent {
  readonly selected: Row;
  readonly children: Row[];
  /** How often it appears in the answer, which counts towards the limit on included rows. */
  copies: number;
}

/** The rows of one answer that wait for children, by relation and id. Reading children may add further relations. */
export type Parents = Map<ToMany, Map<string, Parent>>;

/** The array that a row's children will be put in. */
export function childrenOf(toMany: ToMany, selected: Row, parents: Parents, copies: number): Row[] {
  let waiting = parents.get(toMany);
  if (!waiting) parents.set(toMany, (waiting = new Map<string, Parent>()));
  const id = idIn(selected, toMany.aliases);
  let parent = waiting.get(id);
  if (!parent) waiting.set(id, (parent = { selected, children: [], copies: 0 }));
  parent.copies += copies;
  return parent.children;
}
