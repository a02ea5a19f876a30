import { leavesScope } from '../../query/access/fixed-values';
import { firstRows } from '../../query/source/partial-reads';
import { versionQuery, wholeRows } from '../../query/source/read-one';
import { versionOf } from '../../query/source/version';
import type { Versioned } from '../../query/source/writable-source';
import type { Query, Store } from './store';
import type { Found } from './write-steps';

export async function reread(store: Store, query: Query, rows: readonly Found[]): Promise<Found[]> {
  if (rows.length === 0) return [];
  const fresh = new Map((await store.read(firstRows(query, rows.length), rows)).map((row) => [row.key, row]));
  return rows.map(({ key }) => {
    const row = fresh.get(key);
    if (!row) throw leavesScope();
    return row;
  });
}

/** The rows with their versions, and without the keys that were read only to write them. */
export async function results(store: Store, shown: Query, rows: readonly Found[]): Promise<Versioned<unknown>[]> {
  const viewing = versionQuery(shown);
  const viewed = viewing ? await reread(store, wholeRows(viewing), rows) : rows;
  const { fields, includes } = shown.state.selection;
  const names = new Set([...fields, ...includes.map(({ relation }) => relation)].map(({ name }) => name));
  return rows.map(({ data }, index) => ({
    data:
      Object.keys(data).length > names.size
        ? Object.fromEntries(Object.entries(data).filter(([name]) => names.has(name)))
        : data,
    version: versionOf(shown.state, viewed[index]!.data),
  }));
}
