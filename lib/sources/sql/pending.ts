import type { Contract } from '../../query/fields/contract';
import type { Row } from '../../query/rows/row';
import type { Include } from '../../query/rows/selection';
import { idIn } from './keys';
import type { TableMapping } from './table-mapping';

/**
 * An included relation that is read by a separate SELECT. This applies to each to-many relation, and to each to-one
 * relation below one, whose row would otherwise be read again for each child.
 */
export interface Deferred {
  readonly include: Include;
  /** The table and the DTO of the rows that have the relation. */
  readonly table: TableMapping;
  readonly contract: Contract;
  /** The aliases of a key: the parent's for a to-many relation, and the related row's for a to-one. */
  readonly aliases: readonly string[];
  /** For a list such as `tags.name`, the name of the one value that it takes from each row. */
  readonly plucked?: string;
}

/** The rows of a response that share one key. */
export interface Waiting {
  readonly selected: Row;
  /** For a to-many relation, the children. For a to-one relation, the rows that will hold the related row. */
  readonly rows: Row[];
  /** How often the relation appears in the response, which counts towards its limits. */
  copies: number;
}

/** What one response still waits for, by relation and key. Reading one relation may add further ones. */
export type Pending = Map<Deferred, Map<string, Waiting>>;

/** Notes that a selected row waits for a relation. */
export function waitFor(deferred: Deferred, selected: Row, pending: Pending, copies: number): Row[] {
  let byKey = pending.get(deferred);
  if (!byKey) pending.set(deferred, (byKey = new Map<string, Waiting>()));
  const key = idIn(selected, deferred.aliases);
  let waiting = byKey.get(key);
  if (!waiting) byKey.set(key, (waiting = { selected, rows: [], copies: 0 }));
  waiting.copies += copies;
  return waiting.rows;
}
