import { RequestError } from '../errors/errors';
import type { Contract, Field } from '../fields/contract';
import { accessError, Forbidden } from './access-error';
import type { AccessRule, Identity } from './identity';

/** The reader of a query that has no caller and is `unscoped()`. */
export const SERVER = Symbol('server');

/** Whom rows are read for. A guest is `undefined`. */
export type Reader = Identity | undefined | typeof SERVER;

/** The rules for reading a field: its own, and those of its parent field or of the related field that it copies. */
export function readRulesOf(field: Field): AccessRule[] {
  const { readRule, parent, derivation } = field;
  const outer = parent ?? (derivation?.kind === 'related' ? derivation.field : undefined);
  return [...(readRule ? [readRule] : []), ...(outer ? readRulesOf(outer) : [])];
}

/** The 401 or 403 for a caller who may not read a field. */
export function readError(field: Field, reader: Reader): RequestError | undefined {
  if (reader === SERVER || (!field.readRule && !field.parent && !field.derivation)) return undefined;
  return readRulesOf(field)
    .map((rule) => accessError(reader, rule))
    .find(Boolean);
}

export function mayRead(field: Field, reader: Reader): boolean {
  return readError(field, reader) === undefined;
}

const guarded = new WeakMap<Contract, boolean>();

export function hasGuardedFields(contract: Contract): boolean {
  if (!guarded.has(contract))
    guarded.set(
      contract,
      [...contract.fields.values()].some((field) => readRulesOf(field).length > 0),
    );
  return guarded.get(contract)!;
}

/** Keeps the fields that a caller may read. */
export function readableFields(contract: Contract, fields: readonly Field[], reader: Reader): readonly Field[] {
  return hasGuardedFields(contract) ? fields.filter((field) => mayRead(field, reader)) : fields;
}

/** The 401 or 403 for a caller who may not change a field or a relation. The error names the property. */
export function writeError(
  rule: AccessRule | undefined,
  identity: Identity | undefined,
  property: string,
): RequestError | undefined {
  const error = rule && accessError(identity, rule);
  if (!error) return undefined;
  const issues = [{ property, code: 'forbidden', message: `${property} cannot be changed by this caller` }];
  return error instanceof Forbidden
    ? new Forbidden(error.message, error.scopes, issues)
    : new RequestError(error.status, error.message, issues);
}
