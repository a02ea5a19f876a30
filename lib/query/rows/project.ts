import type { Contract, Field, Mode } from '../fields/contract';
import { isSent } from '../fields/field-path';
import { dateOf } from '../values/period';
import { fromStored } from '../values/stored-value';
import type { ValueShape } from '../values/value-type';

export type Row = Record<string, unknown>;

/** A stored value as it is sent out. `shape` stands in when the column knows more than the field, such as a scale. */
export function outputValue(field: Field, value: unknown, mode: Mode, shape: ValueShape = field): unknown {
  if (value == null) return null;
  if (field.array && Array.isArray(value)) return value.map((item) => outputItem(field, item, mode, shape));
  return outputItem(field, value, mode, shape);
}

function outputItem(field: Field, value: unknown, mode: Mode, shape: ValueShape): unknown {
  if (value == null) return null;
  if (field.nested) return typeof value === 'object' ? project(field.nested, value, mode) : null;
  if (shape.type === 'json') return value;
  const canonical = fromStored(shape, value);
  if (shape.type !== 'datetime' || !(canonical as string).endsWith('Z')) return canonical;
  return field.holdsDate ? dateOf(canonical as string) : `${(canonical as string).slice(0, 23)}Z`;
}

/** The value at a path of properties. */
export function valueAt(row: unknown, path: readonly string[]): unknown {
  let value = row;
  for (const name of path) value = typeof value === 'object' ? (value as Row | null)?.[name] : undefined;
  return value;
}

/** A field's value in an object that has either the DTO's names or the source's. */
export function ownValue(field: Field, object: object): unknown {
  const value = (object as Row)[field.name];
  return value === undefined ? valueAt(object, field.from) : value;
}

/**
 * Copies what a DTO sends out in a mode, at every depth. What the object lacks is left out, and so is a relation that
 * leads back to an object on the way.
 */
export function project(contract: Contract, object: object, mode: Mode, ancestors: readonly object[] = []): Row {
  const output: Row = {};
  for (const field of contract.fields.values()) {
    const value = isSent(field, mode) ? ownValue(field, object) : undefined;
    if (value !== undefined) output[field.name] = outputValue(field, value, mode);
  }
  for (const { name, from, target, include } of contract.relations.values()) {
    const related = name in object ? (object as Row)[name] : (object as Row)[from];
    if (!include || typeof related !== 'object' || related instanceof Promise) continue;
    const path = [...ancestors, object];
    const shaped = (child: object) => project(target, child, 'list', path);
    if (related === null) output[name] = null;
    else if (![related].flat().some((child: object) => path.includes(child))) {
      output[name] = Array.isArray(related) ? related.map(shaped) : shaped(related);
    }
  }
  return output;
}
