import type { Field } from '../../../query/fields/contract';
import { Decimal } from '../../../query/values/decimal';
import { violation } from '../../write/violation';
import { declaredSize, type Storage } from '../storage';
import type { WriteDialect } from './dialects/write-dialect';

const BITS: Record<string, number | undefined> = { tinyint: 8, smallint: 16, int2: 16, smallserial: 16, mediumint: 24 };

/**
 * Refuses a value that does not fit its column, as far as the mapping tells. PostgreSQL's error would not name the
 * column, and SQLite would store the value or silently round it.
 */
export function checkSize(field: Field, value: unknown, storage: Storage, dialect: WriteDialect): void {
  if (storage.path.length > 0 || storage.array || !['string', 'number', 'bigint'].includes(typeof value)) return;
  if (!fits(field, String(value), storage, dialect)) throw violation('size', [field]);
}

function fits(field: Field, text: string, storage: Storage, dialect: WriteDialect): boolean {
  const { column, sqlType = '', columnType = field.type === 'bigint' ? 'bigint' : undefined } = storage;
  const declaredScale = /\(\d+, *(\d+)\)/.exec(column.type ?? '')?.[1];
  const size = declaredSize(column);
  if (columnType === 'string') return text.length <= size || [...text].length <= size;

  if ((columnType === 'integer' || columnType === 'bigint') && /^-?\d+$/.test(text)) {
    // A column of unknown type may be unsigned or a decimal, except in a database that stores every integer in 64 bits.
    if (sqlType === '' && dialect.decimalDigits === undefined) return true;
    const bits = BITS[sqlType] ?? (columnType === 'bigint' ? 64 : dialect.integerBits);
    const unsigned = column.unsigned || /unsigned/i.test(column.type ?? '');
    const value = BigInt(text);
    return value === (unsigned && bits <= 64 ? BigInt.asUintN(bits, value) : BigInt.asIntN(bits, value));
  }

  const decimal = columnType === 'decimal' ? Decimal.parse(text) : undefined;
  if (!decimal) return true;
  const scale = column.scale ?? (declaredScale === undefined ? undefined : Number(declaredScale));
  const stored = decimal.atScale(scale ?? (size === Infinity ? decimal.scale : 0));
  // A float is rounded to the column's scale, but a decimal was meant exactly.
  if (field.type !== 'number' && stored.compare(decimal) !== 0) return false;
  const digits = stored.toString().replace(/\D/g, '').replace(/^0+/, '');
  const kept = field.type === 'number' ? Infinity : (dialect.decimalDigits ?? Infinity);
  return digits.length <= size && digits.replace(/0+$/, '').length <= kept;
}
