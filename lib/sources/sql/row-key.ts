import type { Contract } from '../../query/fields/contract';
import type { Position } from '../../query/paging/paginator';
import { keyField } from '../key-field';
import { idKeys, type KeyColumn } from './keys';
import { joinConditions } from './statement';
import type { Storage } from './storage';
import type { TableRef } from './table-ref';

const FINGERPRINT = { type: 'string', columnType: 'string' } as Storage;

/**
 * The columns that identify a row that was read. They are the primary key, since a DTO's id may be unique only within a
 * tenant. If the primary key is unknown, they are the id plus the columns that relations join on.
 */
export function rowKey(ref: TableRef, { id }: Contract, joined: readonly string[] = []): KeyColumn[] {
  const { primaryKey } = ref.table;
  if (primaryKey)
    return idKeys(
      ref,
      primaryKey.map((property) => keyField(property)),
    );
  const keys = idKeys(ref, id);
  const isExactKey = (name: string) =>
    keys.some(({ expression, storage }) => expression === ref.column(name) && storage.type !== 'string');
  const further = joined.filter((name) => !isExactKey(name));
  return [
    ...keys,
    ...further.map((name) => ({
      expression: ref.statement.dialect.fingerprint(ref.column(name)),
      storage: FINGERPRINT,
    })),
  ];
}

/** The key of a query's own rows. */
export function ownKey(ref: TableRef): KeyColumn[] {
  const { contract, key } = ref.statement.query;
  return ref.table.primaryKey ? rowKey(ref, contract) : idKeys(ref, key);
}

/**
 * Tests that a row has one of the given keys. Fingerprint columns are tested separately, so a few extra rows may match.
 */
export function hasKeyAmong(ref: TableRef, key: readonly KeyColumn[], values: readonly Position[]): string {
  const { dialect, bind } = ref.statement;
  const bound = (value: string | null, at: number) =>
    value === null ? 'NULL' : dialect.bindKey(value, key[at]!.storage, bind);
  const among = (at: number) =>
    `${key[at]!.expression} IN (${[...new Set(values.map((each) => each[at]!))].map((value) => bound(value, at)).join(', ')})`;
  if (values.length === 0) return '1 = 0';

  const typed = key.filter(({ storage }) => storage !== FINGERPRINT);
  const isAt = (each: Position) =>
    joinConditions(
      typed.map(({ expression }, at) => `${expression} = ${bound(each[at]!, at)}`),
      'AND',
    );
  // A NULL joins nothing, so a row that fails such a test has no related rows.
  const fingerprints = key.flatMap(({ storage }, at) => (storage === FINGERPRINT ? among(at) : []));
  return joinConditions(
    [typed.length === 1 ? among(0) : joinConditions(values.map(isAt), 'OR'), ...fingerprints],
    'AND',
  );
}
