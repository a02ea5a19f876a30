import { RequestError } from '../../../query/errors/errors';
import type { Field } from '../../../query/fields/contract';
import { Invalid } from '../../../query/values/invalid';
import { toOperand } from '../../../query/values/operand';
import { fromStored } from '../../../query/values/stored-value';
import type { Scalar } from '../../../query/values/value-type';
import { violation } from '../../write/violation';
import { isCommaList, isSpatial } from '../column-type';
import type { Statement } from '../statement';
import type { Storage } from '../storage';
import type { TableMapping } from '../table-mapping';
import { transformerInput } from '../transformer-input';
import { checkSize } from './check-size';
import { writeDialectOf } from './dialects/write-dialect-of';

/** The SQL for a column's new value. No driver gets a Date, which it would write in the process's time zone. */
export function bindStored(
  statement: Statement,
  table: TableMapping,
  field: Field,
  storage: Storage,
  given: unknown,
): string {
  const { dialect, bind } = statement;
  const writing = writeDialectOf(dialect);
  const value = transformed(field, storage, transformerInput(field, storage, given));
  if (value == null) return 'NULL';
  if (typeof value === 'string' && writing.shape && isSpatial(storage.sqlType, dialect.name))
    return writing.shape(bind(value), storage.column.driver?.srid);
  if (isCommaList(storage.sqlType)) return bind([value].flat().map(String).join(','));
  if (storage.array || storage.type === 'json')
    return writing.json(JSON.stringify(value), storage, statement.table(table), bind);

  const scalar = storedScalar(field, storage, value);
  checkSize(field, scalar, storage, writing);
  if (storage.type === 'datetime') return bind(writing.datetime(scalar as string));
  if (['boolean', 'byte', 'binary'].includes(storage.type)) return dialect.bindValue(scalar, storage, bind, '');
  // A BIT would take text as its bytes, and an ENUM a number as a position.
  if (storage.sqlType === 'bit' && storage.type === 'bigint') return dialect.bindValue(scalar, storage, bind, '');
  return bind(typeof scalar === 'number' && storage.type !== 'enum' ? scalar : String(scalar));
}

/** Applies the column's transformer. If the transformer throws, the value is reported as invalid. */
export function transformed(field: Field, { column: { transformer } }: Storage, value: unknown): unknown {
  try {
    return transformer ? transformer.to(value as never) : value;
  } catch (error) {
    throw error instanceof RequestError ? error : violation('value', [field], error);
  }
}

/** The canonical value of the column's own type, which may be stricter than the field's. */
export function storedScalar(field: Field, storage: Storage, value: NonNullable<unknown>): Scalar {
  const shape = { type: storage.type, members: storage.members };
  const isDay = storage.type === 'date' && field.type === 'datetime';
  const operand = toOperand(shape, typeof value === 'object' || isDay ? fromStored(shape, value) : value, 'UTC');
  if (operand instanceof Invalid) throw violation('value', [field]);
  return typeof operand === 'object' ? operand.start : operand;
}
