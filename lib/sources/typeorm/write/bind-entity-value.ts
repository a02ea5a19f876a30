import { isDate } from 'node:util/types';
import { RequestError } from '../../../query/errors/errors';
import type { Field } from '../../../query/fields/contract';
import { isPlainObject } from '../../../query/values/is-plain-object';
import { instantAt } from '../../../query/values/period';
import { isSpatial } from '../../sql/column-type';
import type { Statement } from '../../sql/statement';
import type { Storage } from '../../sql/storage';
import type { TableMapping } from '../../sql/table-mapping';
import { bindStored } from '../../sql/write/bind-stored';
import { checkSize } from '../../sql/write/check-size';
import { writeDialectOf } from '../../sql/write/dialects/write-dialect-of';
import { violation } from '../../write/violation';

/** The SQL for an entity's value, as TypeORM would store it. `undefined` leaves the column to its default. */
export function bindEntityValue(
  statement: Statement,
  table: TableMapping,
  field: Field,
  storage: Storage,
  value: unknown,
): string | undefined {
  const { dialect, bind } = statement;
  const { sqlType, column } = storage;
  const driver = column.driver!;
  if (typeof value === 'function') return (value as () => string)();
  if (value !== undefined && isBoundByUs(statement, storage, value))
    return bindStored(statement, table, field, storage, value);

  let stored: unknown;
  try {
    stored = driver.store(value);
  } catch (error) {
    throw value === undefined || error instanceof RequestError ? error : violation('value', [field], error);
  }
  if (stored == null) return stored === null ? 'NULL' : undefined;
  const writing = writeDialectOf(dialect);
  checkSize(field, stored, storage, writing);
  // Only PostgreSQL's driver binds an object or an array as one value. mysql2 would expand it into the statement.
  if (dialect.name !== 'postgres' && (isPlainObject(stored) || Array.isArray(stored)))
    throw violation('value', [field]);

  if (isSpatial(sqlType, dialect.name)) {
    if (writing.shape) return writing.shape(bind(stored), driver.srid);
    const shape = `ST_GeomFromGeoJSON(${bind(stored)}::text)`;
    return `${driver.srid === undefined ? shape : `ST_SetSRID(${shape}, ${Number(driver.srid)})`}::${sqlType}`;
  }
  if (dialect.name !== 'sqlite') return bind(stored);
  if (sqlType === 'jsonb') return `jsonb(${bind(stored)})`;
  return bind(
    typeof stored === 'boolean'
      ? Number(stored)
      : isDate(stored)
        ? writing.datetime(instantAt(stored.getTime()))
        : stored,
  );
}

/**
 * Whether we bind a value rather than TypeORM. Drivers would write a Date in local time, and TypeORM accepts some types
 * only as objects, or does not store them as JSON.
 */
function isBoundByUs(
  { dialect }: Statement,
  { type, array, sqlType, columnType, column }: Storage,
  value: unknown,
): boolean {
  if (type === 'datetime') return !array;
  if (column.transformer) return false;
  if (columnType === 'string' && !column.array) return isPlainObject(value) || Array.isArray(value);
  return (
    typeof value === 'string' &&
    (isSpatial(sqlType, dialect.name) || sqlType === 'cube' || (sqlType === 'bit' && type === 'bigint'))
  );
}
