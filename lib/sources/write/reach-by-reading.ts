import type { Condition } from '../../query/conditions/condition';
import { firstRows } from '../../query/source/partial-reads';
import type { Reference } from '../../query/source/schema';
import { hasKey, relatedQuery } from './find-rows';
import type { Query, Store } from './store';
import type { Key, Reach } from './write-steps';

/** The fallback for steps without `reach`. A missing row counts as hidden, so a reference to it is always refused. */
export async function reachByReading(
  store: Store,
  query: Query,
  { relation }: Reference,
  keys: readonly Key[],
  condition: Condition,
): Promise<Reach> {
  const { own, related } = store.schema.join(query.state.contract, relation);
  const table = store.related(relation);
  const visible = relatedQuery(query.with({ writes: undefined }), relation);
  const hasRow = async (rows: Query) => (await table.read(firstRows(rows, 1))).length > 0;

  let reach: Reach = 'found';
  for (const key of keys) {
    const theirs = key.map(({ field, value }) => ({ field: related[own.indexOf(field)]!, value }));
    const named = visible.narrowed(hasKey(visible, [theirs]));
    if (await hasRow(named.narrowed(condition))) continue;
    if (!(await hasRow(named))) return 'hidden';
    reach = 'outside';
  }
  return reach;
}
