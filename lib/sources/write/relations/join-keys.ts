import { RequestError } from '../../../query/errors/errors';
import type { Field } from '../../../query/fields/contract';
import { limitExceeded } from '../../../query/limits/limit-exceeded';
import { firstRows, reading } from '../../../query/source/partial-reads';
import type { Join } from '../../../query/source/schema';
import type { Assignment } from '../assignments';
import { hasKey, keyOf, keyText, looseText } from '../find-rows';
import type { ParentChange, RowWriter } from '../row-writer';
import type { Query } from '../store';
import type { Found, Key } from '../write-steps';

/** Copies a row's values for the `from` fields to the matching `to` fields of the other side of a join. */
export function pairedKey(from: readonly Field[], { data }: Found, to: readonly Field[]): Key {
  return to.map((field, at) => ({ field, value: data[from[at]!.name] }));
}

/** The key that a parent gives its children. */
export function childKey({ own, related }: Join, { row, path }: Pick<ParentChange, 'row' | 'path'>): Key {
  const key = pairedKey(own, row, related);
  if (key.every(({ value }) => value != null)) return key;
  throw RequestError.invalid({
    property: path,
    code: 'invalid_value',
    message: `${path} cannot be written while the row lacks its key`,
  });
}

/**
 * The assignments that unlink a row. Key fields that are required, part of the id or fixed by the row scope are kept.
 */
export function unsetKey(query: Query, fields: readonly Field[], { required }: Join, path: string): Assignment[] {
  const { contract } = query.state;
  const fixed = query.scopeOf(contract).values.map((values) => values.path.field);
  const open = fields.filter((field) => ![...required, ...contract.id, ...fixed].includes(field));
  if (open.length > 0) return open.map((field) => ({ field, value: null }));
  throw RequestError.invalid({
    property: path,
    code: 'required',
    message: `${path} would leave a row without a link that it must have`,
  });
}

/** The children of each parent that the caller can see. */
export async function childrenOf(
  children: RowWriter,
  join: Join,
  parents: readonly ParentChange[],
): Promise<Found[][]> {
  if (parents.length === 0) return [];
  const { store, query } = children;
  const { limits } = query.state.settings;
  const keys = parents.map((parent) => childKey(join, parent));
  const all = reading(query, [...query.state.contract.id, ...join.related]).narrowed(hasKey(query, keys));
  const rows = await store.read(firstRows(all, limits.includedRows + 1));
  if (rows.length > limits.includedRows)
    throw RequestError.invalid(limitExceeded('includedRows', limits).at(parents[0]!.path));

  const places = new Map([looseText, keyText].flatMap((text) => keys.map((key, at) => [text(key), at] as const)));
  const groups = parents.map((): Found[] => []);
  for (const row of rows) {
    const key = keyOf(join.related, row.data);
    groups[parents.length === 1 ? 0 : (places.get(keyText(key)) ?? places.get(looseText(key)) ?? -1)]?.push(row);
  }
  return groups;
}
