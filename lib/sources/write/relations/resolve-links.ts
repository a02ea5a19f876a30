import { RequestError } from '../../../query/errors/errors';
import { at, pathTo } from '../../../query/errors/placed';
import type { Field, Relation } from '../../../query/fields/contract';
import { hasColumn, linkFields } from '../../../query/fields/derived-fields';
import type { Row } from '../../../query/rows/row';
import { reading } from '../../../query/source/partial-reads';
import { Invalid } from '../../../query/values/invalid';
import { isPlainObject } from '../../../query/values/is-plain-object';
import { toOperand } from '../../../query/values/operand';
import type { RelationEntry } from '../../../query/writes/relation-input';
import { asNew } from '../../../query/writes/write-input';
import { findOrCreate } from '../find-or-create';
import { findRows, keyOf } from '../find-rows';
import type { NamedChange, RowWriter } from '../row-writer';
import { FailedStep } from '../steps';
import type { Found, Key } from '../write-steps';

/** An entry with its full path, and the change that it is part of. */
export interface Entry<Change = NamedChange> extends RelationEntry {
  readonly path: string;
  readonly change: Change;
}

export function entriesOf<Change extends NamedChange>(
  changes: readonly Change[],
  ...lists: RelationEntry['list'][]
): Entry<Change>[] {
  return changes.flatMap((change) =>
    change.entries
      .filter(({ list }) => lists.includes(list))
      .map((entry) => ({ ...entry, change, path: pathTo(change.path, entry.place) })),
  );
}

/** A row outside the caller's scope gets this error too, so that keys cannot be probed. */
export function noSuchRow(path: string): RequestError {
  return RequestError.invalid({
    property: path,
    code: 'invalid_reference',
    message: `${path} refers to a row that does not exist`,
  });
}

/** Reads a row's key from an item, which is the bare value of a single key field or an object with the key fields. */
export function keyIn(
  { item, path }: Pick<Entry, 'item' | 'path'>,
  choices: readonly (readonly Field[])[],
  timeZone: string,
): Key {
  const [usual = []] = choices;
  const isObject =
    isPlainObject(item) || usual.some(({ name }) => typeof item === 'object' && item !== null && name in item);
  const data = isObject ? (item as Row) : usual.length === 1 ? { [usual[0]!.name]: item } : {};
  const fields = choices.find((each) => each.length > 0 && each.every(({ name }) => data[name] !== undefined));
  if (!fields)
    throw RequestError.invalid(
      new Invalid('invalid_type', `must have ${usual.map(({ name }) => name).join(' and ')}`).at(path),
    );
  for (const field of fields) {
    const operand = toOperand(field, data[field.name], timeZone);
    if (operand instanceof Invalid) throw RequestError.invalid(operand.at(isObject ? pathTo(path, field.name) : path));
  }
  return keyOf(fields, data);
}

function linkKeys({ query }: RowWriter, relation: Relation, entries: readonly Entry[]): Key[] {
  const { target } = relation;
  // The app's own code may identify a row by any of its fields.
  const named = (item: unknown) =>
    [...target.fields.values()].filter((field) => hasColumn(field) && isPlainObject(item) && field.name in item);
  return entries.map((entry) =>
    keyIn(entry, [linkFields(relation), target.id, named(entry.item)], query.state.settings.timezone),
  );
}

/** The row that each entry names, or `undefined` if it does not exist. */
export function findLinked(
  related: RowWriter,
  relation: Relation,
  entries: readonly Entry[],
  fields: readonly Field[],
) {
  return findRows(related.store, reading(related.query, fields), linkKeys(related, relation, entries));
}

/** The rows that the entries link to. A missing row is created if the relation allows that, and refused otherwise. */
export async function resolveLinks(
  related: RowWriter,
  relation: Relation,
  entries: readonly Entry[],
  fields: readonly Field[],
): Promise<Found[]> {
  const [shown, keys] = [reading(related.query, fields), linkKeys(related, relation, entries)];
  if (!relation.create) {
    const rows = await findRows(related.store, shown, keys, true);
    const missing = rows.indexOf(undefined);
    if (missing >= 0) throw noSuchRow(entries[missing]!.path);
    return rows as Found[];
  }

  function itemAt(index: number) {
    const { item, path } = entries[index]!;
    const key = Object.fromEntries(keys[index]!.map(({ field, value }) => [field.name, value]));
    return { path, input: at(path, () => asNew(isPlainObject(item) ? item : key)) };
  }
  try {
    return (await findOrCreate(related, shown, keys, itemAt)).map(({ row }) => row);
  } catch (error) {
    if (!(error instanceof FailedStep)) throw error;
    // A 409 means that the key belongs to a row that the caller cannot see, so report that row as missing.
    throw new FailedStep(error.cause, error.path, async () => {
      const explained = await error.explain();
      return explained instanceof RequestError && explained.status === 409 ? noSuchRow(error.path) : explained;
    });
  }
}
