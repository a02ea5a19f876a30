import { comparison } from '../conditions/comparison';
import { and, FALSE, or, some, TRUE, type Condition } from '../conditions/condition';
import { MissingValue, readWhere, type ConditionSettings } from '../conditions/read-where';
import { DeclarationError, RequestError } from '../errors/errors';
import type { Contract, FieldPath } from '../fields/contract';
import { findField } from '../fields/field-path';
import { Invalid } from '../values/invalid';
import { toOperand, type Operand } from '../values/operand';
import { accessError } from './access-error';
import { countBlanks, withoutBlanks } from './blank-values';
import type { RequestContext } from './request-context';

/**
 * A row scope given as a condition. Only `RowScope.where` and `RowScope.all` create one, so a claim in a token can
 * never be mistaken for a condition.
 */
export class ScopeCondition {
  constructor(private readonly where: unknown) {}

  /** @internal */
  get blanks(): number {
    return countBlanks(this.where);
  }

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
  /** The fixed values, from the scopes that return a plain object. */
  readonly values: readonly ScopeValues[];
  /** Whether `values` describes the whole scope. */
  readonly plain: boolean;
}

export const everyRow: Scope = { condition: TRUE, values: [], plain: true };

export function resolveScope(
  contract: Contract,
  context: RequestContext,
  settings: ConditionSettings,
  rowScopes = contract.rowScopes,
): Scope {
  const refused = () => outOfScope(context);
  const values: ScopeValues[] = [];
  const richer: Condition[] = [];

  for (const rowScope of rowScopes) {
    const result = rowScope(context);
    if (result instanceof ScopeCondition) {
      if (hasBlankClaim(result, rowScope, context)) throw refused();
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
  return { condition: asRule(and([...fixed, ...richer])), values, plain: and(richer) === TRUE };
}

/** The rows that are in both scopes. */
export function bothScopes(first: Scope, second: Scope): Scope {
  if (first === everyRow || second === everyRow) return first === everyRow ? second : first;
  const condition = and([first.condition, second.condition]);
  return { condition, values: [...first.values, ...second.values], plain: first.plain && second.plain };
}

/** The condition that a callback builds from the caller. It matches no row if the caller lacks a value that it uses. */
export function callerCondition(
  contract: Contract,
  where: (context: RequestContext) => unknown,
  context: RequestContext,
  settings: ConditionSettings,
): Condition {
  const asScope = (given: RequestContext) => new ScopeCondition(where(given));
  const scope = asScope(context);
  return (!hasBlankClaim(scope, asScope, context) && readCondition(scope, contract, settings)) || FALSE;
}

/**
 * Parses a value that describes the caller, such as a claim. Returns `undefined` if it is missing or of the wrong type.
 */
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

/**
 * Whether a `null` or `''` in a scope's condition came from the request, rather than from the app's own code. To find
 * out, the callback runs again on a context in which such values are missing.
 */
function hasBlankClaim(
  { blanks }: ScopeCondition,
  rowScope: Contract['rowScopes'][number],
  context: RequestContext,
): boolean {
  if (blanks === 0 || blanks === Infinity) return blanks > 0;
  try {
    const again = rowScope(withoutBlanks(context));
    return !(again instanceof ScopeCondition) || again.blanks < blanks;
  } catch {
    return true;
  }
}

/** Adapts a condition for use in a row scope: text is compared exactly, and related rows are not scoped again. */
export function asRule(condition: Condition): Condition {
  // A derived field's value depends on row scopes, so a scope that tested it would depend on itself.
  if ('field' in condition && condition.field.derivation)
    throw new DeclarationError(condition.field.name, 'a row scope cannot test a derived field', 'Test its relation');
  switch (condition.kind) {
    case 'and':
    case 'or':
      return (condition.kind === 'and' ? and : or)(condition.conditions.map(asRule));
    case 'not':
      return { ...condition, condition: asRule(condition.condition) };
    case 'some':
      return { ...condition, condition: asRule(condition.condition), scoped: false };
    case 'in':
      return { ...condition, exact: true };
    default:
      return condition;
  }
}

function raise(error: Error): never {
  throw error;
}
