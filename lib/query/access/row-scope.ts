import { comparison } from '../conditions/comparison';
import { and, some, TRUE, type Condition } from '../conditions/condition';
import { MissingValue, readWhere, type ConditionSettings } from '../conditions/read-where';
import { DeclarationError, RequestError } from '../errors/errors';
import type { Contract, FieldPath } from '../fields/contract';
import { findField } from '../fields/field-path';
import { Invalid } from '../values/invalid';
import { toOperand, type Operand } from '../values/operand';
import { accessError } from './access-error';
import type { RequestContext } from './request-context';

/** A scope that is more than fixed values. Only `RowScope.where` and `RowScope.all` make one, so no claim can pose as it. */
export class ScopeCondition {
  constructor(private readonly where: unknown) {}

  /** @internal */
  read(contract: Contract, settings: ConditionSettings): Condition | undefined {
    return readWhere(contract, this.where, settings);
  }
}

/** A field that must have one of some values. */
export interface ScopeValues {
  readonly path: FieldPath;
  readonly operands: readonly Operand[];
}

/** The rows of one DTO that one caller may reach. */
export interface Scope {
  readonly condition: Condition;
  /** The entries of the scopes' plain objects. */
  readonly values: readonly ScopeValues[];
  /** Whether `values` is all there is to it. */
  readonly plain: boolean;
}

export const everyRow: Scope = { condition: TRUE, values: [], plain: true };

export function resolveScope(contract: Contract, context: RequestContext, settings: ConditionSettings): Scope {
  const refused = () => outOfScope(context);
  const values: ScopeValues[] = [];
  const richer: Condition[] = [];

  for (const rowScope of contract.rowScopes) {
    const result = rowScope(context);
    if (result instanceof ScopeCondition) {
      richer.push(readCondition(result, contract, settings) ?? raise(refused()));
      continue;
    }
    if (result instanceof Promise) {
      throw new DeclarationError(
        contract.name,
        'its @RowScope is asynchronous',
        'Load what it needs in an authenticator or a guard',
      );
    }
    const entries = Object.entries(result ?? {});
    if (entries.length === 0) throw refused();
    for (const [name, value] of entries) {
      const path = findField(contract, name);
      if (!path)
        throw new DeclarationError(
          `${contract.name}.${name}`,
          '@RowScope names no such field',
          'Declare it with @ApiField, as hidden if need be',
        );
      values.push({ path, operands: callerOperands(path, value, settings) ?? raise(refused()) });
    }
  }

  const fixed = values.map(({ path, operands }) =>
    some(path.relations, comparison(path.field, path.field.array ? 'has' : 'in', operands)),
  );
  return { condition: unscoped(and([...fixed, ...richer])), values, plain: and(richer) === TRUE };
}

/** Reads a value that describes the caller, such as a claim. Nothing if it is missing, or not scalars of the field's type. */
export function callerOperands(
  { field }: FieldPath,
  value: unknown,
  { timezone }: ConditionSettings,
): Operand[] | undefined {
  const items: unknown[] = Array.isArray(value) ? value : [value];
  const operands = items.map((item) => toOperand(field, item, timezone));
  return items.includes('') || operands.some((operand) => operand instanceof Invalid)
    ? undefined
    : (operands as Operand[]);
}

function outOfScope({ identity }: RequestContext): RequestError {
  return accessError(identity, {}) ?? new RequestError(403, 'These rows are not available to this caller');
}

function readCondition(scope: ScopeCondition, contract: Contract, settings: ConditionSettings): Condition | undefined {
  try {
    return scope.read(contract, settings);
  } catch (error) {
    if (error instanceof MissingValue || error instanceof RequestError) return undefined;
    throw error;
  }
}

function unscoped(condition: Condition): Condition {
  if (condition.kind === 'and') return and(condition.conditions.map(unscoped));
  if (condition.kind === 'or') return { ...condition, conditions: condition.conditions.map(unscoped) };
  if (condition.kind === 'not') return { ...condition, condition: unscoped(condition.condition) };
  return condition.kind === 'some'
    ? { ...condition, condition: unscoped(condition.condition), scoped: false }
    : condition;
}

function raise(error: Error): never {
  throw error;
}
