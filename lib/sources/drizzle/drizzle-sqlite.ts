import { dateOf } from '../../query/values/period';
import { fromStored } from '../../query/values/stored-value';
import type { Bind, Dialect } from '../sql/dialects/dialect';
import { sqlite } from '../sql/dialects/sqlite';
import type { Storage } from '../sql/storage';

/** Type names for the formats that Drizzle's column modes store. `valueTypeOf` maps each name to its values' type. */
export const storedForms = {
  seconds: 'timestamp_seconds',
  milliseconds: 'timestamp_milliseconds',
  digitsInBlob: 'text_in_blob_column',
} as const;

/** For a datetime that is stored as a Unix time, the milliseconds in its unit. */
export function unixUnit({ sqlType, type }: Storage): number | undefined {
  if (type !== 'datetime') return undefined;
  return sqlType === storedForms.seconds ? 1000 : sqlType === storedForms.milliseconds ? 1 : undefined;
}

const isTextInBlob = ({ sqlType, type }: Storage) => sqlType === storedForms.digitsInBlob && type === 'string';

/** libSQL refuses an infinite parameter, which is what a number with too many digits becomes. */
function finite(bind: Bind): Bind {
  return (value) =>
    typeof value !== 'number' || Number.isFinite(value) ? bind(value) : value < 0 ? '-9e999' : '9e999';
}

/**
 * The SQLite dialect, extended for `storedForms`. Columns are compared and sorted as stored, so their indexes are used.
 */
export const drizzleSqlite: Dialect = {
  ...sqlite,

  read(expression, storage) {
    const unit = unixUnit(storage);
    if (unit) return `strftime('%Y-%m-%d %H:%M:%f', ${expression} / ${1000 / unit}.0, 'unixepoch')`;
    return storage.sqlType === storedForms.digitsInBlob ? sqlite.asText(expression) : sqlite.read(expression, storage);
  },

  readKey(expression, storage) {
    if (isTextInBlob(storage)) return sqlite.asText(expression);
    return unixUnit(storage) ? drizzleSqlite.read(expression, storage) : sqlite.readKey(expression, storage);
  },

  bindKey(key, storage, bind) {
    if (isTextInBlob(storage)) return `CAST(${bind(key)} AS BLOB)`;
    if (!unixUnit(storage)) return sqlite.bindKey(key, storage, finite(bind));
    return drizzleSqlite.bindValue(fromStored(storage, key), storage, bind, '');
  },

  bindValue(value, storage, bind, expression) {
    if (isTextInBlob(storage)) return `CAST(${bind(value)} AS BLOB)`;
    const unit = unixUnit(storage);
    if (!unit) return sqlite.bindValue(value, storage, finite(bind), expression);
    // Bounds are `>=` or `<`, so a bound between two stored values is rounded up.
    const hasMicroseconds = /\.\d{3}0*[1-9]/.test(value as string);
    return finite(bind)(Math.ceil((dateOf(value as string).getTime() + Number(hasMicroseconds)) / unit));
  },

  // A text column may hold ISO text, as a column of an unknown type may.
  compare: (expression, comparator, value, storage, bind) =>
    sqlite.compare!(
      expression,
      comparator,
      value,
      storage.columnType === 'string' ? { ...storage, sqlType: undefined } : storage,
      bind,
    ),
};
