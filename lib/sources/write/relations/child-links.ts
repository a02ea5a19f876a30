import type { Relation } from '../../../query/fields/contract';
import type { Join } from '../../../query/source/schema';
import type { Assignment } from '../assignments';
import { alsoReading, keyOf, keyText, relock } from '../find-rows';
import type { ParentChange, RowWriter } from '../row-writer';
import type { Found } from '../write-steps';
import { childKey, childrenOf, unsetKey } from './join-keys';
import { entriesOf, findLinked, noSuchRow, resolveLinks } from './resolve-links';

interface Move {
  readonly row: Found;
  readonly path: string;
  readonly parent: ParentChange;
  readonly given: readonly Assignment[];
  readonly isLink: boolean;
}

/** Writes links whose key is in the related rows, and gives the parents whose links have changed. */
export async function writeChildLinks(
  writer: RowWriter,
  relation: Relation,
  join: Join,
  changes: readonly ParentChange[],
): Promise<Found[]> {
  const children = writer.related(relation);
  const [adding, removing] = [entriesOf(changes, 'all', 'add'), entriesOf(changes, 'remove')];
  const replacing = changes.filter(({ replaces, isNew }) => replaces && !isNew);
  const wanted = await resolveLinks(children, relation, adding, join.related);
  const unwanted = await findLinked(children, relation, removing, join.related);
  const current = await childrenOf(children, join, replacing);
  const belongs = (row: Found, parent: ParentChange) =>
    keyText(keyOf(join.related, row.data)) === keyText(childKey(join, parent));

  // The last parent that names a row gets it.
  const claims = new Map(
    adding.map(({ change, path }, at) => [wanted[at]!.key, { row: wanted[at]!, path, parent: change }]),
  );
  const leaving = [
    ...replacing.flatMap((parent, at) => current[at]!.map((row) => ({ row, parent, path: parent.path }))),
    ...removing.flatMap(({ change: parent, path }, at) =>
      unwanted[at] && belongs(unwanted[at], parent) ? { row: unwanted[at], parent, path } : [],
    ),
  ];
  const moves: Move[] = [
    ...[...new Map(leaving.map((each) => [each.row.key, each])).values()]
      .filter(({ row }) => !claims.has(row.key))
      .map((each) => ({ ...each, isLink: false, given: unsetKey(children.query, join.related, join, each.path) })),
    ...[...claims.values()]
      .filter(({ row, parent }) => !belongs(row, parent))
      .map((each) => ({ ...each, isLink: true, given: childKey(join, each.parent) })),
  ];

  const locked = await relock(
    children.store,
    alsoReading(children.whole, join.related),
    moves.map(({ row }) => row),
  );
  const targets = moves.flatMap((move, at) => {
    const row = locked[at];
    if (!row && move.isLink) throw noSuchRow(move.path);
    // Another request may have moved the row to another parent meanwhile.
    const hasMoved = row && keyText(keyOf(join.related, row.data)) !== keyText(keyOf(join.related, move.row.data));
    return row && (move.isLink || !hasMoved) ? { ...move, row, input: {} } : [];
  });
  // A key that is unique must be free before another row takes it.
  for (const isLink of [false, true]) await children.update(targets.filter((target) => target.isLink === isLink));
  return [...targets, ...leaving.filter(({ row, parent }) => (claims.get(row.key)?.parent ?? parent) !== parent)].map(
    ({ parent }) => parent.row,
  );
}
