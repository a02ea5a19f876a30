import { isDate } from 'node:util/types';
import { is, SQL, type Column } from 'drizzle-orm';
import { renderSql } from '../../../platform/drizzle/render-sql';
import type { Db } from '../../../platform/drizzle/database';
import { RequestError } from '../../../query/errors/errors';
import type { Field } from '../../../query/fields/contract';
import { isPlainObject } from '../../../query/values/is-plain-object';
import { dateOf } from '../../../query/values/period';
import { fromStored } from '../../../query/values/stored-value';
import { isSpecial, type Storage } from '../../sql/storage';
import type { TableRef } from '../../sql/table-ref';
import { transformerInput } from '../../sql/transformer-input';
import { bindStored, storedScalar } from '../../sql/write/bind-stored';
import { checkSize } from '../../sql/write/check-size';
import { writeDialectOf } from '../../sql/write/dialects/write-dialect-of';
import { violation } from '../../write/violation';
import { unixUnit } from '../drizzle-sqlite';
import { bindForColumn } from './drizzle-sql';

export interface ColumnValue {
  readonly column: Column;
  readonly field: Field;
  readonly storage: Storage;
  readonly value: unknown;
}

/** The SQL for a column's new value. Drizzle converts only what we cannot, since its Dates and numbers lose digits. */
export function bindColumnValue(db: Db, ref: TableRef, assigned: ColumnValue): string {
  const { column, field, storage, value } = assigned;
  const { statement, table } = ref;
  if (value == null) return 'NULL';
  if (isConvertedByDrizzle(storage, value)) return bindConverted(ref, assigned);
  if (statement.dialect.name !== 'sqlite') return bindStored(statement, table, field, storage, value);

  const unit = unixUnit(storage);
  if (unit) return statement.bind(Math.floor(dateOf(storedScalar(field, storage, value) as string).getTime() / unit));
  if (storage.type === 'datetime' && storage.columnType === 'string' && !storage.array && !holdsSqliteTime(db, column))
    return statement.bind(`${(storedScalar(field, storage, value) as string).slice(0, 23)}Z`);
  const stored = bindStored(statement, table, field, storage, value);
  return column.getSQLType() === 'blob' ? `CAST(${stored} AS BLOB)` : stored;
}

/** A custom type's value, or an object for a type such as a point. Only Drizzle's builders can bind those. */
export function isConvertedByDrizzle(storage: Storage, value: unknown): boolean {
  if (storage.column.transformer) return true;
  return isSpecial(storage) && !storage.column.array && typeof value === 'object' && !isDate(value);
}

function bindConverted({ statement }: TableRef, { column, field, storage, value }: ColumnValue): string {
  const isInstant =
    field.type === 'datetime' && field.holdsDate && typeof value === 'string' && storage.type !== 'json';
  const input = transformerInput(field, storage, isInstant ? dateOf(fromStored(field, value) as string) : value);
  let stored: unknown;
  try {
    stored = column.mapToDriverValue(input);
  } catch (error) {
    throw error instanceof RequestError ? error : violation('value', [field], error);
  }
  checkSize(field, stored, storage, writeDialectOf(statement.dialect));
  // Only PostgreSQL's drivers bind an object or an array as one value. mysql2 would expand it into the statement.
  if (statement.dialect.name !== 'postgres' && (isPlainObject(stored) || Array.isArray(stored)))
    throw violation('value', [field]);
  return bindForColumn(statement, column, input);
}

/** A text column sorts correctly only if all its datetimes have one format: that of its default, or else ISO 8601. */
function holdsSqliteTime(db: Db, { default: value }: Column): boolean {
  return is(value, SQL) && /current_timestamp|\bdatetime\s*\(/i.test(renderSql(db, value, () => '?').sql);
}
