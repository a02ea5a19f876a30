import type { Field, Mode } from '../../query/fields/contract';
import { outputValue } from '../../query/rows/project';
import { formatDecimal } from '../../query/values/decimal';
import { dateOf } from '../../query/values/period';
import { fromStored, utcInstant } from '../../query/values/stored-value';
import { isCommaList } from './column-type';
import type { Storage } from './storage';
import { isLibraryObject } from './transformer-input';

type Decode = (selected: unknown) => unknown;

/** Turns what `Dialect.read` selected into the value that is sent out. */
export function decoder(field: Field, storage: Storage, mode: Mode): Decode {
  const decode = valueDecoder(field, storage, mode);
  if (storage.type !== 'date' && storage.type !== 'datetime') return decode;
  return (selected) => decode(isZeroDate(selected) ? null : selected);
}

/** Like `decoder`, for a value that is selected and loaded as the ORM would. */
export function ormDecoder(field: Field, { column, scale }: Storage, mode: Mode): Decode {
  const shape = column.transformer ? field : { ...field, scale };
  return (selected) => outputValue(field, column.driver!.load(selected), mode, shape);
}

/** MySQL can store a date whose month or day is 0. Such a date is invalid, so it counts as NULL. */
function isZeroDate(selected: unknown): boolean {
  return typeof selected === 'string' && (selected.startsWith('-00', 4) || selected.startsWith('-00', 7));
}

function valueDecoder(field: Field, storage: Storage, mode: Mode): Decode {
  const { transformer } = storage.column;
  if (transformer) {
    const isDay = field.type === 'date' && storage.type === 'date';
    return (selected) => {
      const stored = asInEntity(selected, storage);
      const value = transformer.from(stored as never);
      // A library's object for a day is its midnight in some zone, which may print as another day.
      return outputValue(field, isDay && isLibraryObject(value) ? stored : value, mode);
    };
  }
  if (storage.type !== field.type) return (selected) => outputValue(field, asInEntity(selected, storage), mode);
  if (field.array || field.type === 'json' || field.type === 'byte' || field.type === 'binary') {
    return (selected) => outputValue(field, unpacked(selected, storage), mode, storage);
  }
  const general = (selected: unknown) => outputValue(field, selected, mode, storage);
  // Most values are in their final form already, or nearly.
  switch (field.type) {
    case 'string':
      return (selected) => (typeof selected === 'string' ? selected : general(selected));
    case 'integer':
    case 'number':
      return (selected) => (typeof selected === 'number' ? selected : general(selected));
    case 'decimal':
      return (selected) => (typeof selected === 'string' ? formatDecimal(selected, storage.scale) : general(selected));
    case 'datetime':
      // Top-level fields stay strings here. The page converts them to Dates when code reads its rows.
      return field.parent
        ? general
        : (selected) => (typeof selected === 'string' && utcInstant(selected, 3)) || general(selected);
    default:
      return general;
  }
}

function unpacked(selected: unknown, { type, array, sqlType }: Storage): unknown {
  if (typeof selected !== 'string') return selected;
  if (isCommaList(sqlType)) return selected === '' ? [] : selected.split(',');
  if (array || type === 'json') return JSON.parse(selected);
  return type === 'byte' || type === 'binary' ? Buffer.from(selected, 'hex') : selected;
}

/** The value as an ORM hands it to a transformer. */
function asInEntity(selected: unknown, storage: Storage): unknown {
  const value = unpacked(selected, storage);
  if (value == null || value !== selected || storage.array || storage.type === 'json') return value ?? null;
  const canonical = fromStored(storage, value);
  return storage.type === 'datetime' && (canonical as string).endsWith('Z') ? dateOf(canonical as string) : canonical;
}
