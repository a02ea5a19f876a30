import type { Field, Mode } from '../../query/fields/contract';
import { outputValue } from '../../query/rows/project';
import { formatDecimal } from '../../query/values/decimal';
import { dateOf } from '../../query/values/period';
import { fromStored, utcInstant } from '../../query/values/stored-value';
import type { Storage } from './storage';

/** Turns what `Dialect.read` selected into the value that is sent out. */
export function decoder(field: Field, storage: Storage, mode: Mode): (selected: unknown) => unknown {
  const { transformer } = storage.column;
  if (transformer)
    return (selected) => outputValue(field, transformer.from(asInEntity(selected, storage) as never), mode);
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
      // The page makes Dates of a row's own fields when code asks for its rows.
      return field.parent
        ? general
        : (selected) => (typeof selected === 'string' && utcInstant(selected, 3)) || general(selected);
    default:
      return general;
  }
}

function unpacked(selected: unknown, { type, array, sqlType }: Storage): unknown {
  if (typeof selected !== 'string') return selected;
  if (sqlType === 'simple-array' || sqlType === 'set') return selected === '' ? [] : selected.split(',');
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
