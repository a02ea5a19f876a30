import { isDate, isUint8Array } from 'node:util/types';
import { is, SQL, type Column } from 'drizzle-orm';
import { columnFacts, columnName, fromDriver, type ColumnFacts } from '../../platform/drizzle/columns';
import type { Db } from '../../platform/drizzle/database';
import type { DialectName } from '../../query/conditions/sql';
import type { OrmModel } from '../orm/orm-model';
import { bareType } from '../sql/column-type';
import { storedForms } from './drizzle-sqlite';

/** A Drizzle column as the mapping that `fromSql` takes. */
export function columnMapping(db: Db, dialect: DialectName, column: Column): OrmModel['columns'][string] {
  const facts = columnFacts(column);
  const type = typeOf(facts, dialect);
  const bare = bareType(type);
  const [, digits, scale = '0'] = /^(?:numeric|decimal) ?\((\d+)(?:, *(\d+))?\)/i.exec(type) ?? [];
  const load = (value: unknown) => (value == null ? null : fromDriver(db, column, asBuffer(value)));
  const store = (value: unknown) => (value == null ? null : plainValue(column.mapToDriverValue(value)));
  const isText = dialect === 'postgres' && isLoadedFromText(facts, bare);

  return {
    name: columnName(db, column),
    type,
    nullable: !column.notNull,
    scale: digits === undefined ? undefined : Number(scale),
    array: facts.isArray,
    transformer: facts.isConverted
      ? { to: store, from: (value) => load(isDate(value) ? timestampText(value, bare) : value) }
      : undefined,
    driver: {
      select: (expression) => (isText ? `${expression}::text` : expression),
      load,
      store,
      specialType: dialect === 'mysql' && bare === 'bit' ? 'bigint' : 'string',
      srid: undefined,
    },
  };
}

function typeOf({ kind, sqlType, mode, isConverted }: ColumnFacts, dialect: DialectName): string {
  if (kind.includes('Enum')) return 'enum';
  if (dialect === 'mysql' && sqlType === 'serial') return 'bigint unsigned';
  if (dialect === 'mysql' && /^decimal( unsigned)?$/.test(sqlType)) return sqlType.replace('decimal', 'decimal(10)');
  switch (kind) {
    // SQLite's integers have 64 bits, and a key must keep them all.
    case 'SQLiteInteger':
      return 'bigint';
    case 'SQLiteBoolean':
      return 'boolean';
    case 'SQLiteTimestamp':
      return mode === 'timestamp' ? storedForms.seconds : storedForms.milliseconds;
    case 'SQLiteTextJson':
    case 'SQLiteBlobJson':
      return 'json';
    case 'SQLiteBigInt':
      return storedForms.digitsInBlob;
    // SQLite has no date type, so only the custom conversion knows the stored format.
    case 'SQLiteCustomColumn':
      return isConverted && /^(date|time)/i.test(sqlType) ? 'text' : sqlType;
    default:
      return sqlType;
  }
}

/** Whether Drizzle expects a type as PostgreSQL's text, although a driver might parse it into an object. */
function isLoadedFromText({ isArray }: ColumnFacts, bare: string): boolean {
  return bare.startsWith('interval') || (isArray && /^(numeric|decimal|date|timestamp)/.test(bare));
}

/** A datetime in the text format that Drizzle makes its drivers return. */
function timestampText(date: Date, bare: string): string {
  const text = date.toISOString().replace('T', ' ').slice(0, -1);
  return /^timestamp(tz| with time zone)/.test(bare) ? `${text}+00` : text;
}

function asBuffer(value: NonNullable<unknown>): NonNullable<unknown> {
  if (isUint8Array(value)) return Buffer.from(value);
  return Object.prototype.toString.call(value) === '[object ArrayBuffer]' ? Buffer.from(value as ArrayBuffer) : value;
}

/** A filter cannot compare with what only the database can compute. */
function plainValue(stored: unknown): unknown {
  if (is(stored, SQL)) throw new Error('The column type gives SQL for its values');
  return stored;
}
