import { leavesScope } from '../../query/access/fixed-values';
import { and, not, type Condition } from '../../query/conditions/condition';
import { placed } from '../../query/errors/placed';
import type { Reference } from '../../query/source/schema';
import { isReachable } from './check-references';
import { findRows } from './find-rows';
import type { Query, Store } from './store';
import { violation } from './violation';
import type { Found, Key } from './write-steps';

export interface WrittenRow {
  readonly path: string;
  readonly key: Key;
  readonly references: readonly Reference[];
}

/**
 * Reads written rows back through the caller's own query, before the commit. So no row can end up outside the caller's
 * scope, whatever defaults, triggers and listeners did. References are checked again for the same reason.
 *
 * @param rule the condition of the row scopes for this kind of write.
 */
export async function readBack(
  store: Store,
  shown: Query,
  rule: Condition,
  rows: readonly WrittenRow[],
): Promise<Found[]> {
  const passing = (references: readonly Reference[]) => shown.narrowed(and([rule, ...references.map(isReachable)]));
  const all = [...new Set(rows.flatMap(({ references }) => references))];
  const found = await findRows(
    store,
    passing(all),
    rows.map(({ key }) => key),
  );

  for (const [at, { path, key, references }] of rows.entries()) {
    // The row may have failed only on a reference that other rows wrote, so retry with just its own.
    if (!found[at] && references.length < all.length) [found[at]] = await findRows(store, passing(references), [key]);
    if (found[at]) continue;
    for (const reference of references) {
      const [row] = await findRows(store, shown.narrowed(not(isReachable(reference))), [key]);
      if (row) throw placed(violation('reference', reference.fields), path);
    }
    throw placed(leavesScope(), path);
  }
  return found as Found[];
}
