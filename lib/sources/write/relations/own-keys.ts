import { comparison } from '../../../query/conditions/comparison';
import { and, some } from '../../../query/conditions/condition';
import { RequestError } from '../../../query/errors/errors';
import { at } from '../../../query/errors/placed';
import type { Relation } from '../../../query/fields/contract';
import { nameOf } from '../../../query/fields/field-path';
import { firstRows, reading } from '../../../query/source/partial-reads';
import type { Join } from '../../../query/source/schema';
import { asNew } from '../../../query/writes/write-input';
import type { Assignment } from '../assignments';
import { findRows, keyOf, keyText, relock } from '../find-rows';
import type { NamedChange, RowWriter } from '../row-writer';
import type { Found } from '../write-steps';
import { pairedKey, unsetKey } from './join-keys';
import { inputOf } from './nested-children';
import { entriesOf, findLinked, noSuchRow, resolveLinks } from './resolve-links';

/** A change to a to-one relation whose key is in the row itself. A row that is being created is `undefined`. */
export interface OwnChange extends NamedChange {
  readonly row: Found | undefined;
}

export interface OwnKeys {
  /** For each change, the assignments to its row. The list is empty if the key stays the same. */
  readonly given: readonly (readonly Assignment[])[];
  /** The changes that have altered the related row itself. */
  readonly touched?: readonly OwnChange[];
  /** Work that must wait until the rows have their new keys. */
  readonly finish?: () => Promise<void>;
}

export async function linkOwnKeys(
  writer: RowWriter,
  relation: Relation,
  join: Join,
  changes: readonly OwnChange[],
): Promise<OwnKeys> {
  const related = writer.related(relation);
  const [adding, removing] = [entriesOf(changes, 'all', 'add'), entriesOf(changes, 'remove')];
  const wanted = await resolveLinks(related, relation, adding, join.related);
  const unwanted = await findLinked(related, relation, removing, join.related);
  // A link to a row that the caller cannot see is sent out as `null`, and must survive being sent back.
  const clearing = changes.filter(({ replaces, entries, row }) => replaces && entries.length === 0 && row);
  const visible = await linkedRows(related, join, clearing);

  const given = new Map<OwnChange, readonly Assignment[]>();
  const pointsAt = ({ row }: OwnChange, other: Found) =>
    row && keyText(keyOf(join.own, row.data)) === keyText(pairedKey(join.related, other, join.own));
  const unset = (change: OwnChange) => given.set(change, unsetKey(writer.query, join.own, join, change.path));
  for (const change of changes)
    if (change.replaces && change.entries.length === 0 && (!change.row || visible.get(change))) unset(change);
  removing.forEach(({ change }, index) => unwanted[index] && pointsAt(change, unwanted[index]) && unset(change));
  adding.forEach(
    ({ change }, index) =>
      pointsAt(change, wanted[index]!) || given.set(change, pairedKey(join.related, wanted[index]!, join.own)),
  );
  return { given: changes.map((change) => given.get(change) ?? []) };
}

export async function nestOwnKeys(
  writer: RowWriter,
  relation: Relation,
  join: Join,
  changes: readonly OwnChange[],
): Promise<OwnKeys> {
  const related = writer.related(relation);
  const linked = [...(await linkedRows(related, join, changes))].filter(
    (pair): pair is [OwnChange, Found] => pair[1] !== undefined,
  );
  const locked = await relock(
    related.store,
    related.whole,
    linked.map(([, row]) => row),
  );
  const stored = new Map(linked.map(([change], index) => [change, locked[index]]));

  const entries = entriesOf(changes, 'all');
  const updating = entries.flatMap((entry) => {
    const row = stored.get(entry.change);
    return row ? { ...entry, row, input: inputOf(entry) } : [];
  });
  const results = await related.update(updating);
  const creating = entries.filter(({ change }) => !stored.get(change));
  const items = creating.map((entry) => ({ path: entry.path, input: at(entry.path, () => asNew(inputOf(entry))) }));
  const created = await related.create(items, reading(related.query, join.related));

  const given = new Map<OwnChange, readonly Assignment[]>(
    creating.map(({ change }, index) => [change, pairedKey(join.related, created[index]!, join.own)]),
  );
  const removed = [...stored].flatMap(([change, row]) =>
    row && change.entries.length === 0 ? { change, row, path: change.path } : [],
  );
  for (const { change } of removed) given.set(change, unsetKey(writer.query, join.own, join, change.path));
  return {
    given: changes.map((change) => given.get(change) ?? []),
    touched: updating.filter(({ row }, index) => results[index] !== row).map(({ change }) => change),
    finish: () => related.remove(removed),
  };
}

/**
 * The foreign key of a parent that a nested path identifies by a field of the related row, as in `recipes/:slug/tips`.
 */
export async function parentKey(writer: RowWriter, relation: Relation, join: Join): Promise<Assignment[]> {
  const related = writer.related(relation);
  const values = writer.query.state.parents!.filter(({ path }) => path.relations[0] === relation);
  const tests = values.map(({ path, operands }) =>
    some(path.relations.slice(1), comparison(path.field, 'eq', operands)),
  );
  const [row, other] = await related.store.read(
    firstRows(reading(related.query, join.related).narrowed(and(tests)), 2),
  );
  const name = nameOf(values[0]!.path);
  if (!row) throw noSuchRow(name);
  if (other)
    throw RequestError.invalid({
      property: name,
      code: 'invalid_reference',
      message: `${name} names several rows, so the body must choose one`,
    });
  return [...pairedKey(join.related, row, join.own)];
}

/** The rows that the stored rows point at, if the caller can see them. */
async function linkedRows(
  related: RowWriter,
  join: Join,
  changes: readonly OwnChange[],
): Promise<Map<OwnChange, Found | undefined>> {
  const pointing = changes.filter(({ row }) => row && join.own.every(({ name }) => row.data[name] != null));
  const keys = pointing.map(({ row }) => pairedKey(join.own, row!, join.related));
  const rows = await findRows(related.store, reading(related.query, []), keys);
  return new Map(pointing.map((change, index) => [change, rows[index]]));
}
