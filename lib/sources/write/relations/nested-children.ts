import { RequestError } from '../../../query/errors/errors';
import { at } from '../../../query/errors/placed';
import type { Relation } from '../../../query/fields/contract';
import type { Row } from '../../../query/rows/row';
import { reading } from '../../../query/source/partial-reads';
import { generatesId, type Join } from '../../../query/source/schema';
import { Invalid } from '../../../query/values/invalid';
import { AS_NEW, asNew, type WriteInput } from '../../../query/writes/write-input';
import { findRows, relock } from '../find-rows';
import type { ParentChange, RowWriter } from '../row-writer';
import type { Found } from '../write-steps';
import { childKey, childrenOf } from './join-keys';
import { entriesOf, keyIn, noSuchRow, type Entry } from './resolve-links';

export const namedTwice = new Invalid('invalid_value', 'names the same row as an earlier item');

export function inputOf({ item, path }: Pick<Entry, 'item' | 'path'>): WriteInput {
  if (typeof item === 'object' && item !== null && !Array.isArray(item)) return item as WriteInput;
  throw RequestError.invalid(new Invalid('invalid_type', 'must be an object').at(path));
}

/** Creates, changes and deletes rows that hold their parent's key, and gives the parents whose children have changed. */
export async function writeChildren(
  writer: RowWriter,
  relation: Relation,
  join: Join,
  changes: readonly ParentChange[],
): Promise<Found[]> {
  const plain = writer.related(relation);
  const children = plain.with(plain.store, plain.query.with({ keyFields: join.related }));
  const { store, query } = children;
  const { timezone } = query.state.settings;
  const id = relation.target.id.filter((field) => !join.related.includes(field));
  const hasId = ({ item }: Entry) =>
    relation.many && id.length > 0 && id.every(({ name }) => (item as Row | null)?.[name] != null);

  const replacing = changes.filter(({ replaces, isNew }) => replaces && !isNew);
  const current = new Map(
    (await childrenOf(children, join, replacing)).map((rows, index) => [replacing[index]!, rows]),
  );
  const naming = entriesOf(changes, 'all', 'update', 'delete').filter((entry) => entry.list !== 'all' || hasId(entry));
  const keys = naming.map((entry) => [...childKey(join, entry.change), ...keyIn(entry, [id], timezone)]);
  const found = await findRows(store, reading(query, []), keys);
  const named = new Map(naming.map(({ path }, index) => [path, found[index]]));

  const creating: Entry<ParentChange>[] = [];
  const kept = new Map<unknown, { row: Found; path: string; change: ParentChange; input?: WriteInput }>();
  for (const entry of entriesOf(changes, 'all', 'create', 'update', 'delete')) {
    const { list, path, change } = entry;
    const row = relation.many ? named.get(path) : current.get(change)?.[0];
    if (row && kept.has(row.key)) throw RequestError.invalid(namedTwice.at(path));
    if (row) kept.set(row.key, { row, path, change, ...(list !== 'delete' && { input: inputOf(entry) }) });
    else if (!named.has(path) || (list === 'all' && (AS_NEW in inputOf(entry) || !isGenerated()))) creating.push(entry);
    else throw noSuchRow(path);
  }
  for (const [change, rows] of current)
    for (const row of rows) if (!kept.has(row.key)) kept.set(row.key, { row, path: change.path, change });

  function isGenerated(): boolean {
    return id.some((field) => field.readOnly || generatesId(store.schema, field, id.length === 1));
  }

  const locked = await relock(
    store,
    children.whole,
    [...kept.values()].map(({ row }) => row),
  );
  const targets = [...kept.values()].flatMap((target, index) => {
    if (!locked[index] && target.input) throw noSuchRow(target.path);
    return locked[index] ? { ...target, row: locked[index] } : [];
  });
  const removed = targets.filter(({ input }) => !input);
  const updated = targets.flatMap(({ input, ...target }) => (input ? { ...target, input } : []));

  // In this order a unique value is free before another row takes it.
  await children.remove(removed);
  const results = await children.update(updated);
  const items = creating.map((entry) => ({
    path: entry.path,
    input: at(entry.path, () => asNew(inputOf(entry))),
    given: childKey(join, entry.change),
  }));
  await children.create(items, reading(query, []));
  return [...removed, ...updated.filter(({ row }, index) => results[index] !== row), ...creating].map(
    ({ change }) => change.row,
  );
}
