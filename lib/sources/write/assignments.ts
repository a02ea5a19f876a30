import { isDate, isMap, isSet, isUint8Array } from 'node:util/types';
import { DeclarationError, RequestError } from '../../query/errors/errors';
import type { Contract, Field } from '../../query/fields/contract';
import { hasColumn } from '../../query/fields/derived-fields';
import { isSecret, nameOf } from '../../query/fields/field-path';
import type { Row } from '../../query/rows/row';
import { setAt } from '../../query/rows/set-at';
import { Invalid } from '../../query/values/invalid';
import { parseValue } from '../../query/values/parse-value';
import { fromStored } from '../../query/values/stored-value';

/** A value to write to the column or JSON path in `field.from`. `undefined` removes a key of a nested object. */
export interface Assignment {
  readonly field: Field;
  readonly value: unknown;
}

/**
 * Splits an input into assignments. A nested object gives one for each field, so fields that clients cannot send keep
 * their stored values.
 */
export function assignmentsOf(contract: Contract, input: object, timeZone: string): Assignment[] {
  function assign(field: Field, value: unknown): Assignment[] {
    if (!hasColumn(field)) return [];
    if (value == null) return [{ field, value }];
    if (field.array || isMap(value)) return [{ field, value: jsonValue(field, value) }];
    if (!field.nested) return [{ field, value: typeof value === 'string' ? canonical(field, value, timeZone) : value }];

    const declared = [...field.children.values()].flatMap((child) => {
      const inner = (value as Row)[child.name];
      return inner === undefined && !isReplaced(child) ? [] : assign(child, inner);
    });
    // The fields of its own subtype are written, and those of the others removed.
    const ofSubtypes = field.subtypes().flatMap(({ fields }) => [...fields.values()].filter(isReplaced));
    const removed = Object.fromEntries(ofSubtypes.map(({ name }) => [name, undefined]));
    const further = Object.entries({ ...removed, ...value }).flatMap(([name, inner]: [string, unknown]) =>
      field.children.has(name) ? [] : { field: keyOf(field, name), value: inner },
    );
    return [...declared, ...further];
  }

  const assignments: Assignment[] = [];
  for (const name of Object.keys(input)) {
    const [field, value] = [contract.fields.get(name), (input as Row)[name]];
    if (value === undefined || contract.relations.has(name)) continue;
    if (!field) {
      const fix = 'Declare it with @ApiField, as hidden if need be';
      throw new DeclarationError(`${contract.name}.${name}`, 'a write was given it, but it is no field', fix);
    }
    for (const assignment of assign(field, value)) assignments.push(assignment);
  }
  return assignments;
}

/** A value as JSON holds it, with the source's names. */
export function jsonValue(field: Field, value: unknown): unknown {
  if (value == null || (field.type === 'json' && !field.nested && !field.array && !isMap(value))) return value;
  if (Array.isArray(value) || isSet(value)) return [...(value as unknown[])].map((item) => jsonValue(field, item));
  if (isMap(value)) return Object.fromEntries([...value].map(([key, item]) => [key, jsonValue(field, item)]));
  if (field.nested) {
    const object: Row = {};
    for (const [name, inner] of Object.entries(value)) {
      const child = field.nested.fields.get(name);
      setAt(object, child?.from ?? [name], child ? jsonValue(child, inner) : inner);
    }
    return object;
  }
  if (field.type === 'json') return value;
  if (field.type === 'datetime') return `${String(fromStored(field, value)).slice(0, 23)}Z`;
  return isDate(value) || isUint8Array(value) || typeof value === 'bigint' ? fromStored(field, value) : value;
}

/** Parses text that only class-validator has checked: it may be in any format, and a datetime may lack its offset. */
function canonical(field: Field, text: string, timeZone: string): unknown {
  const value = parseValue(field, text, timeZone);
  if (value instanceof Invalid) throw RequestError.invalid(value.at(nameOf({ relations: [], field })));
  return field.type === 'datetime' ? (value as string).replace(/000Z$/, 'Z') : value;
}

/** Whether leaving a nested field out means to remove it. */
function isReplaced(field: Field): boolean {
  return !isSecret(field) && !field.readOnly && field.modes.includes('update');
}

function keyOf(parent: Field, name: string): Field {
  return { ...parent, name, parent, from: [...parent.from, name], nested: undefined, children: new Map() };
}
