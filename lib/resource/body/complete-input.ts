import { mayRead, writeError } from '../../query/access/field-rules';
import { checkFixedValues, ownValues, withFixedValues } from '../../query/access/fixed-values';
import type { Identity } from '../../query/access/identity';
import type { ScopeValues } from '../../query/access/row-scope';
import type { Contract, Field } from '../../query/fields/contract';
import { nameOf } from '../../query/fields/field-path';
import type { Row } from '../../query/rows/row';
import { relationProperties } from '../../query/writes/relation-input';
import { SENT_BACK, type WriteInput } from '../../query/writes/write-input';
import { acceptsField } from '../../validation/accepts-field';
import { checkWriteRules } from '../../validation/http/check-write-rules';
import type { BodyMode } from '../../validation/validation.options';
import type { ItemShape } from './item-shape';

/** The facts of a request that apply to each item of its body. */
export interface Circumstances {
  readonly identity: Identity | undefined;
  /** The values of the URL and the row scopes. */
  readonly fixed: readonly ScopeValues[];
  readonly timeZone: string;
}

/** Whether a field cannot be required of a caller, who may not change it or, on PUT, may not read it. */
function isClosed(field: Field, mode: BodyMode, identity: Identity | undefined): boolean {
  return writeError(field.writeRule, identity, '') !== undefined || (mode === 'replace' && !mayRead(field, identity));
}

/** The fields that one item may leave out, although its DTO asks for them. */
export function optionalFields(
  shape: ItemShape,
  mode: BodyMode,
  sent: Row,
  { identity, fixed }: Circumstances,
): string[] {
  if (mode === 'update') return [];
  const scoped = ownValues(fixed).flatMap(({ path, operands }) => (operands.length === 1 ? path.field : []));
  const linked = [...relationProperties(shape.contract)].flatMap(([name, relation]) =>
    sent[name] === undefined ? [] : shape.keysOf(relation),
  );
  return shape.plan(mode).fields.flatMap(({ name }) => {
    const field = shape.contract.fields.get(name)!;
    // A new row keeps the initial value of a field that its caller cannot set.
    const isGuarded =
      (field.writeRule ?? field.readRule) &&
      isClosed(field, mode, identity) &&
      (mode !== 'create' || shape.initial()[name] === undefined);
    return isGuarded || scoped.includes(field) || linked.includes(field) ? name : [];
  });
}

/** Completes a validated input with the fixed values. Throws if the caller's row scope or a field's rule refuses it. */
export function completeInput(
  shape: ItemShape,
  mode: BodyMode,
  input: WriteInput,
  sent: Row,
  circumstances: Circumstances,
): WriteInput {
  const { contract } = shape;
  const { identity, fixed, timeZone } = circumstances;
  const { fields } = shape.plan(mode);
  const isTaken = (name: string) => fields.some((field) => field.name === name);
  if (mode === 'create') {
    for (const name of Object.keys(input)) if (!contract.fields.has(name)) delete input[name];
    for (const { path } of ownValues(fixed))
      if (!path.field.parent && !isTaken(path.field.name)) delete input[path.field.name];
    checkWriteRules(contract, input, identity, '');
    return withFixedValues(input, fixed, timeZone);
  }

  // What the DTO's initialisers put there must not overwrite what is stored.
  for (const name of Object.keys(input)) if (!isTaken(name)) delete input[name];
  dropNestedInitials(contract, input);
  const linked = [...relationProperties(contract)].flatMap(([name, relation]) =>
    sent[name] === undefined ? [] : shape.keysOf(relation),
  );
  for (const { name } of fields) {
    const field = contract.fields.get(name)!;
    if (field.writeRule && input[name] !== undefined) setAside(field, input, identity);
    // A client cannot send back a write-only field that it never saw.
    const isCleared =
      mode === 'replace' && field.nullable && !field.writeOnly && !field.derivation && !linked.includes(field);
    if (isCleared && !isClosed(field, mode, identity) && !fixed.some(({ path }) => nameOf(path) === name))
      input[name] ??= null;
  }
  checkFixedValues(input, fixed, timeZone);
  return input;
}

/**
 * Removes a value that the caller may not change from the input. The write later checks that it equals the stored
 * value.
 */
function setAside(field: Field, input: WriteInput, identity: Identity | undefined): void {
  const { name } = field;
  const refusal = writeError(field.writeRule, identity, name);
  if (!refusal) return;
  if (field.writeOnly || !mayRead(field, identity)) throw refusal;
  input[SENT_BACK] = [...(input[SENT_BACK] ?? []), { name, value: input[name], refusal }];
  delete input[name];
}

function dropNestedInitials({ fields }: Contract, object: Row): void {
  for (const { name, nested, array } of fields.values()) {
    const inner = object[name] as Row | null | undefined;
    if (!nested || array || !inner) continue;
    for (const field of nested.fields.values())
      if (!acceptsField(nested, field, 'update', false)) delete inner[field.name];
    dropNestedInitials(nested, inner);
  }
}
