import { comparison } from '../../query/conditions/comparison';
import { and, or, TRUE, type Condition } from '../../query/conditions/condition';
import { RequestError } from '../../query/errors/errors';
import type { Field, Relation } from '../../query/fields/contract';
import { defaultOrder } from '../../query/paging/order';
import type { Row } from '../../query/rows/row';
import { firstRows } from '../../query/source/partial-reads';
import { ambiguous } from '../../query/source/read-one';
import { Invalid } from '../../query/values/invalid';
import { toOperand, type Operand } from '../../query/values/operand';
import { fromStored } from '../../query/values/stored-value';
import type { Query, Store } from './store';
import type { Found, Key } from './write-steps';

/** The same caller's query for the rows at the other end of a relation. */
export function relatedQuery(query: Query, { target: contract }: Relation): Query {
  const none = {
    uses: [],
    added: [],
    pending: [],
    picks: [],
    search: [],
    condition: TRUE,
    deleted: 'exclude',
  } as const;
  const unset = { parentFields: undefined, parents: undefined, keyFields: undefined, versionFields: undefined };
  const selection = { contract, mode: 'view', fields: [], includes: [] } as const;
  return query.with({
    ...none,
    ...unset,
    contract,
    order: defaultOrder(contract),
    selection,
    aggregation: undefined,
    facets: undefined,
  });
}

export function alsoReading(query: Query, further: readonly Field[]): Query {
  const { selection } = query.state;
  if (further.every((field) => selection.fields.includes(field))) return query;
  return query.with({ selection: { ...selection, fields: [...new Set([...selection.fields, ...further])] } });
}

export function keyOf(fields: readonly Field[], data: Row): Key {
  return fields.map((field) => ({ field, value: data[field.name] }));
}

/** Refuses a key that no row could have. */
export function checkKey(key: Key, timeZone: string): Operand[] {
  return key.map(({ field, value }) => {
    const operand = toOperand(field, value, timeZone);
    if (operand instanceof Invalid) throw RequestError.invalid(operand.at(field.name));
    return operand;
  });
}

/** The condition that a row has one of the given keys. */
export function hasKey({ state }: Query, keys: readonly Key[]): Condition {
  const operands = keys.map((key) => checkKey(key, state.settings.timezone));
  const field = keys[0]?.[0]?.field;
  if (field && keys.every((key) => key.length === 1 && key[0]!.field === field))
    return comparison(field, 'in', operands.flat());
  return or(
    keys.map((key, at) => and(key.map((part, index) => comparison(part.field, 'eq', [operands[at]![index]!])))),
  );
}

/** A key as text that is the same for the same values. */
export function keyText(key: Key): string {
  return JSON.stringify(key.map(({ field, value }) => [field.name, value == null ? null : valueText(field, value)]));
}

/** Like `keyText`, but also equal for values that a collation may treat as equal. */
export function looseText(key: Key): string {
  return keyText(key)
    .normalize('NFD')
    .replace(/\p{Mark}| +(?=")/gu, '')
    .toLowerCase();
}

function valueText(field: Field, value: NonNullable<unknown>): string {
  const text = String(fromStored(field, value));
  if (field.type === 'datetime') return text.slice(0, 23);
  if (field.type === 'decimal') return text.includes('.') ? text.replace(/\.?0+$/, '') : text;
  return field.type === 'uuid' ? text.toLowerCase() : text;
}

/**
 * Finds the row for each key, in one statement. Each row's data includes the key's fields.
 *
 * A database may match a different spelling, such as under a case-insensitive collation. If that may have happened, the
 * key is looked up again on its own.
 *
 * @param stopsAtMissing whether to skip the keys after the first missing one.
 */
export async function findRows(
  store: Store,
  query: Query,
  keys: readonly Key[],
  stopsAtMissing = false,
): Promise<(Found | undefined)[]> {
  if (keys.length === 0) return [];
  const shapes = [
    ...new Map(keys.map((key) => [key.map(({ field }) => field.name).join(), key.map(({ field }) => field)])).values(),
  ];
  const distinct = keys.length > 1 ? [...new Map(keys.map((key) => [keyText(key), key])).values()] : keys;
  const narrowed = alsoReading(query, shapes.flat()).narrowed(hasKey(query, distinct));
  const rows = await store.read(firstRows(narrowed, distinct.length + 1));
  const tooMany = () =>
    ambiguous(
      shapes[0]!.every((field) => query.state.contract.id.includes(field) || field.hidden) ? 'id' : shapes[0]![0]!.name,
    );
  if (rows.length > distinct.length) throw tooMany();
  if (distinct.length === 1) return keys.map(() => rows[0]);

  const byText = new Map<string, Found>();
  for (const row of rows) {
    for (const fields of shapes) {
      const text = keyText(keyOf(fields, row.data));
      if (byText.has(text) && shapes.length === 1) throw tooMany();
      byText.set(text, row);
    }
  }
  const found = keys.map((key) => byText.get(keyText(key)));
  if (!found.includes(undefined)) return found;

  const claimed = new Set(found);
  const alike = new Set(rows.flatMap((row) => shapes.map((fields) => looseText(keyOf(fields, row.data)))));
  const isUnexplained = () => rows.some((row) => !claimed.has(row));
  const isLooseOnly = rows.every(
    (row) =>
      claimed.has(row) ||
      keys.some(
        (key) =>
          looseText(key) ===
          looseText(
            keyOf(
              key.map(({ field }) => field),
              row.data,
            ),
          ),
      ),
  );
  for (const [at, key] of keys.entries()) {
    if (found[at]) continue;
    if (alike.has(looseText(key)) || (!isLooseOnly && isUnexplained()))
      [found[at]] = await findRows(store, query, [key]);
    claimed.add(rows.find((row) => row.key === found[at]?.key));
    if (!found[at] && stopsAtMissing) break;
  }
  return found;
}

/** Locks rows that were read, and reads them again. A row that has gone meanwhile is `undefined`. */
export async function relock(store: Store, query: Query, rows: readonly Found[]): Promise<(Found | undefined)[]> {
  if (rows.length === 0) return [];
  await store.lock(query, rows);
  const fresh = new Map((await store.read(firstRows(query, rows.length), rows)).map((row) => [row.key, row]));
  return rows.map(({ key }) => fresh.get(key));
}
