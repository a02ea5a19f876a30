import { RequestError } from '../errors/errors';
import type { Field } from '../fields/contract';
import { hasColumn } from '../fields/derived-fields';
import { isSecret, nameOf } from '../fields/field-path';
import { outputValue } from '../rows/project';
import { valueAt } from '../rows/row';
import { copyOf, setAt } from '../rows/set-at';
import { compareValues } from '../values/compare-values';
import { Invalid } from '../values/invalid';
import { toOperand, type Operand } from '../values/operand';
import { accessError } from './access-error';
import type { Identity } from './identity';
import type { ScopeValues } from './row-scope';

const elsewhere = new Invalid('invalid_value', 'must be a value that is available to this caller');

export function leavesScope(): RequestError {
  return new RequestError(403, 'The row would be outside those that are available to this caller');
}

/** The error for a row that the caller can read, but not write. */
export function notWritable(identity: Identity | undefined): RequestError {
  return accessError(identity, {}) ?? new RequestError(403, 'This caller may read this row, but not change it');
}

/** Keeps the scope's values that are columns of the row itself, which a write can set. */
export function ownValues(values: readonly ScopeValues[]): ScopeValues[] {
  return values.filter(({ path }) => path.relations.length === 0 && hasColumn(path.field));
}

/** Completes the input of a new row with the values that the row scope fixes. */
export function withFixedValues<T extends object>(input: T, values: readonly ScopeValues[], timeZone: string): T {
  if (values.length === 0) return input;
  const filled = copyOf(input);
  const own = ownValues(values);
  for (const { path, operands } of own) {
    const names = nameOf(path).split('.');
    if (operands.length !== 1 || valueAt(filled, names) !== undefined) continue;
    const value = fieldValue(path.field, operands[0]!);
    setAt(filled, names, path.field.array ? [value] : value);
  }
  // The scope allows several values, but the field is one that clients cannot send.
  if (own.some(({ path }) => !isOpen(path.field) && valueAt(filled, nameOf(path).split('.')) === undefined))
    throw leavesScope();
  checkFixedValues(filled, values, timeZone);
  return filled;
}

/** Refuses an input that gives a field another value than the scope allows. */
export function checkFixedValues(input: object, values: readonly ScopeValues[], timeZone: string): void {
  for (const { path, operands } of ownValues(values)) {
    const { field } = path;
    const given = valueAt(input, nameOf(path).split('.'));
    if (given === undefined) continue;
    const items = [given].flat().map((item) => toOperand(field, item, timeZone));
    if (items.some((item) => operands.some((operand) => isSame(field, item, operand)))) continue;
    throw isOpen(field) ? RequestError.invalid(elsewhere.at(nameOf(path))) : leavesScope();
  }
}

/** Converts an operand to the value that the DTO's property would hold. */
export function fieldValue(field: Field, operand: Operand): unknown {
  return outputValue({ ...field, scale: undefined }, typeof operand === 'object' ? operand.start : operand, 'view');
}

function isOpen(field: Field): boolean {
  return !field.readOnly && !isSecret(field);
}

function isSame({ type }: Field, given: Operand | Invalid, allowed: Operand): boolean {
  if (given instanceof Invalid) return false;
  if (typeof given === 'object' || typeof allowed === 'object')
    return (
      typeof given === 'object' &&
      typeof allowed === 'object' &&
      given.start >= allowed.start &&
      given.start < allowed.end
    );
  if (type === 'uuid') return String(given).toLowerCase() === String(allowed).toLowerCase();
  return compareValues(type, given, allowed) === 0;
}
