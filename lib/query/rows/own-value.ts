import type { Contract, Field, Relation } from '../fields/contract';
import { isSecret } from '../fields/field-path';
import { isPlainObject } from '../values/is-plain-object';
import { valueAt, type Row } from './row';

/**
 * A field's or a relation's value in an object from the app's code. That may have the source's names, as an entity has,
 * or the DTO's, as the rows of a page have. Where it has both, `from` wins, as it does in a source.
 */
export function ownValue(contract: Contract, member: Field | Relation, object: object): unknown {
  const { name, from } = member;
  if ((member as Field).derivation && name in object) return (object as Row)[name];
  const path = typeof from === 'string' ? [from] : from;
  const head = path[0]!;
  // TypeORM keeps a loaded lazy relation there, and its property gives a promise.
  if (typeof from === 'string' && `__${from}__` in object) return (object as Row)[`__${from}__`];
  if ((path.length === 1 && head === name) || !(head in object)) return (object as Row)[name];
  // In `{ name: from 'title', title: from 'subtitle' }`, a `title` does not tell whose names the object has.
  const isAmbiguous = isSentName(contract, head) && !hasSourceNames(contract, object);
  return isAmbiguous && (object as Row)[name] !== undefined ? (object as Row)[name] : valueAt(object, path);
}

/** The same for a field that may lie inside another. A path that is missing inside a JSON value is NULL. */
export function ownFieldValue(contract: Contract, field: Field, object: object): unknown {
  const { parent } = field;
  if (!parent) return ownValue(contract, field, object);
  const outer = ownFieldValue(contract, parent, object);
  if (outer == null) return outer;
  if (typeof outer !== 'object') return null;
  const declared = parent.nested?.fields.get(field.name);
  return declared ? ownValue(parent.nested!, declared, outer) : (valueAt(outer, [field.name]) ?? null);
}

function isSentName({ fields, relations }: Contract, name: string): boolean {
  const field = fields.get(name);
  return field ? !isSecret(field) : relations.has(name);
}

function hasSourceNames(contract: Contract, object: object): boolean {
  if (!isPlainObject(object) && !(object instanceof contract.dto)) return true;
  return [...contract.fields.values()].some(
    ({ name, from: [head] }) => head !== name && head! in object && !isSentName(contract, head!),
  );
}
