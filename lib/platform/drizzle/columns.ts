import type { Column } from 'drizzle-orm';
import { kindOf, type Db } from './database';

// 0.45 and 1.0 keep a column's name, its array type and its conversions in different private fields.

interface Dialect {
  /** 0.45 */
  readonly casing?: { convert(name: string): string };
  /** 1.0 */
  readonly codecs?: { apply(column: Column, step: 'normalize', value: unknown): unknown };
}

interface Internals {
  /** 0.45 */
  readonly baseColumn?: Column;
  /** 1.0 */
  readonly dimensions?: number;
  readonly config: { readonly mode?: string; readonly customTypeParams?: { toDriver?: unknown; fromDriver?: unknown } };
}

export interface ColumnFacts {
  /** The class of the column, or of an array's items, such as `PgEnumColumn`. */
  readonly kind: string;
  /** The SQL type of the column, or of an array's items. */
  readonly sqlType: string;
  readonly isArray: boolean;
  readonly mode: string | undefined;
  /** Whether it is a custom type with `toDriver` or `fromDriver`. */
  readonly isConverted: boolean;
}

export function columnName({ dialect }: Pick<Db, 'dialect'>, column: Column): string {
  const { casing } = dialect as Dialect;
  return casing && column.keyAsName ? casing.convert(column.name) : column.name;
}

export function columnFacts(column: Column): ColumnFacts {
  const { baseColumn, dimensions = 0, config } = column as unknown as Internals;
  if (baseColumn) return { ...columnFacts(baseColumn), isArray: true };
  const [, sqlType, brackets] = /^(.*?)((?:\[\d*\])*)$/s.exec(column.getSQLType())!;
  return {
    kind: kindOf(column),
    sqlType: sqlType!,
    isArray: dimensions > 0 || brackets !== '',
    mode: config.mode,
    isConverted: Boolean(config.customTypeParams?.toDriver ?? config.customTypeParams?.fromDriver),
  };
}

/** Converts a driver's value as Drizzle's own SELECT would. */
export function fromDriver({ dialect }: Pick<Db, 'dialect'>, column: Column, value: NonNullable<unknown>): unknown {
  const { codecs } = dialect as Dialect;
  return column.mapFromDriverValue(codecs ? codecs.apply(column, 'normalize', value) : value);
}
