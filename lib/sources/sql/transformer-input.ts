import { isDate, isUint8Array } from 'node:util/types';
import type { Field } from '../../query/fields/contract';
import { compareValues } from '../../query/values/compare-values';
import { Invalid } from '../../query/values/invalid';
import { isPlainObject } from '../../query/values/is-plain-object';
import { toOperand } from '../../query/values/operand';
import { dateOf } from '../../query/values/period';
import { fromStored } from '../../query/values/stored-value';
import { isNumeric } from '../../query/values/value-type';
import type { Storage } from './storage';

/**
 * Converts a field's value to what the column's transformer expects. If `from` returns objects of a date or decimal
 * library, `to` needs such an object too. No API says how to create one, so this tries `from`, and then the constructor
 * of its result. An object is used only if it represents the same value.
 */
export function transformerInput(field: Field, storage: Storage, value: unknown): unknown {
  const { transformer } = storage.column;
  if (!transformer || value == null || field.array || field.type === 'json' || isLibraryObject(value)) return value;
  const sample = attempt(() => transformer.from(likelyStored(field, storage, value) as never));
  if (!isLibraryObject(sample)) return value;

  const wanted = fromStored(field, value);
  const isSame = (object: unknown) =>
    attempt(() => compareValues(field.type, fromStored(field, object as object), wanted) === 0);
  // A day in the process's time zone may print as another day in UTC.
  if ((field.type === 'date' && storage.type === 'date') || isSame(sample)) return sample;
  const built = attempt(() => new (sample.constructor as new (value: unknown) => object)(value));
  return built && isSame(built) ? built : value;
}

export function isLibraryObject(value: unknown): value is object {
  const isBuiltIn = isDate(value) || isUint8Array(value) || Array.isArray(value) || isPlainObject(value);
  return typeof value === 'object' && value !== null && !isBuiltIn;
}

function likelyStored(field: Field, storage: Storage, value: NonNullable<unknown>): unknown {
  const isTime = field.type === 'datetime' && isNumeric(storage.type);
  const operand = toOperand(storage, isTime ? dateOf(fromStored(field, value) as string).getTime() : value, 'UTC');
  if (operand instanceof Invalid) return value;
  return typeof operand === 'object' ? dateOf(operand.start) : operand;
}

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
