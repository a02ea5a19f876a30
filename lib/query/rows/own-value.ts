import type { Contract, Field, Relation } from '../fields/contract';
import { isSecret } from '../fields/field-path';
import { isPlainObject } from '../values/is-plain-object';
import { valueAt, type Row } from './row';

/**
 * Reads a field or a relation from an object of the app's code. The object may have the source's names, like an entity,
 * or the DTO's names, like the rows of a page. If it has both, `from` wins, as it does in a source.
 */
export function ownValue(contract: Contract, member: Field | Relation, object: object): unknown {
  const { name, from } = member;
  if ((member as Field).derivation && name in object) return (object as Row)[name];
  const path = typeof from === 'string' ? [from] : from;
  const head = path[0]!;
  // TypeORM keeps a loaded lazy relation there, and its property gives a promise.
  if (typeof from === 'string' && `__${from}__` in object) return (object as Row)[`__${from}__`];
  if ((path.length === 1 && head === name) || !(head in object)) return (object as Row)[name];
  // In `{ name: from 'title', title: from 'subtitle' }`, a `title` property could be the source's or the DTO's.
  const isAmbiguous = isSentName(contract, head) && !hasSourceNames(contract, object);
  return isAmbiguous && (object as Row)[name] !== undefined ? (object as Row)[name] : valueAt(object, path);
}

/** Like `ownValue`, for a field that may be nested in another. A path that is missing inside a JSON value is NULL. */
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
