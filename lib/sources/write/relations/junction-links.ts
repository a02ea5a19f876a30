import { RequestError } from '../../../query/errors/errors';
import type { Relation } from '../../../query/fields/contract';
import { limitExceeded } from '../../../query/limits/limit-exceeded';
import type { Join } from '../../../query/source/schema';
import type { ParentChange, RowWriter } from '../row-writer';
import { runStep } from '../steps';
import type { Found, Link } from '../write-steps';
import { entriesOf, findLinked, resolveLinks } from './resolve-links';

/** Writes links that a junction holds, and gives the parents whose links have changed. */
export async function writeJunctionLinks(
  writer: RowWriter,
  relation: Relation,
  join: Join,
  changes: readonly ParentChange[],
): Promise<Found[]> {
  const { store, query } = writer;
  const { limits } = query.state.settings;
  const related = writer.related(relation);
  const [adding, removing] = [entriesOf(changes, 'all', 'add'), entriesOf(changes, 'remove')];
  const wanted = await resolveLinks(related, relation, adding, join.related);
  const unwanted = await findLinked(related, relation, removing, join.related);

  const parents = (replaces: boolean) =>
    changes.filter((each) => !each.isNew && each.replaces === replaces).map(({ row }) => row);
  const named = [...wanted, ...unwanted].filter((row) => row !== undefined);
  const stored = [
    ...(parents(true).length > 0 ? await store.links(query, relation, parents(true)) : []),
    ...(parents(false).length > 0 && named.length > 0 ? await store.links(query, relation, parents(false), named) : []),
  ];
  if (stored.length > limits.includedRows)
    throw RequestError.invalid(limitExceeded('includedRows', limits).at(changes[0]!.path));

  // Links by parent and then by related row. A link that is both removed and added stays.
  const table = () => new Map(changes.map(({ row }) => [row.key, new Map<unknown, Link & { path: string }>()]));
  const [gone, added] = [table(), table()];
  const changeOf = new Map(changes.map((change) => [change.row.key, change]));
  const note = (to: typeof gone, parent: Found, row: Found, path: string) =>
    to.get(parent.key)!.set(row.key, { parent, related: row, path });
  const asked = table();
  removing.forEach(({ change, path }, at) => unwanted[at] && note(asked, change.row, unwanted[at], path));
  adding.forEach(({ change, path }, at) => note(added, change.row, wanted[at]!, path));
  const kept = table();
  for (const { parent, related: row } of stored) {
    const { replaces, path } = changeOf.get(parent.key)!;
    if (added.get(parent.key)!.delete(row.key)) note(kept, parent, row, path);
    else if (!kept.get(parent.key)!.has(row.key) && (replaces || asked.get(parent.key)!.has(row.key)))
      note(gone, parent, row, path);
  }

  const [unlinks, links] = [gone, added].map((each) => [...each.values()].flatMap((rows) => [...rows.values()]));
  const attempt = { query, assigned: [], removes: false };
  await runStep(
    store,
    unlinks!,
    (inner, some) => inner.unlink(query, relation, some),
    () => attempt,
  );
  await runStep(
    store,
    links!,
    (inner, some) => inner.link(query, relation, some),
    () => attempt,
  );
  return [...unlinks!, ...links!].map(({ parent }) => parent);
}
