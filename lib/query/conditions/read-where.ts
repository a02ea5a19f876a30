import { isDate, isUint8Array } from 'node:util/types';
import { DeclarationError, RequestError } from '../errors/errors';
import type { Contract, Field, FieldPath, Relation } from '../fields/contract';
import { nameOf } from '../fields/field-path';
import { Invalid } from '../values/invalid';
import { toOperand, type Operand } from '../values/operand';
import { dateOf } from '../values/period';
import { ColumnReference } from './column-reference';
import { comparison, presence, type PositiveOperator } from './comparison';
import { and, not, or, quantified, some, someWithout, TRUE, type Condition } from './condition';
import { fittingOperators, operandShape, takesList, type OperatorRegistry } from './operators';
import { Sql } from './sql';
import { SKIP } from './where';

/** The settings that conditions are parsed with. */
export interface ConditionSettings {
  /** The time zone of dates and times that have no offset. */
  readonly timezone: string;
  /** The custom operators. */
  readonly operators: OperatorRegistry;
  /** @internal Whether the list's own routes escape HTML in all that they store. */
  readonly escapesHtml?: boolean | undefined;
}

/** A condition's value is `undefined`. In a row scope that refuses the request; elsewhere it is the app's mistake. */
export class MissingValue extends DeclarationError {}

/** Where in the DTO a `where` object is being read: behind to-one relations, and perhaps inside a nested field. */
interface WhereContext {
  readonly contract: Contract;
  readonly relations: readonly Relation[];
  readonly parent?: Field;
  readonly settings: ConditionSettings;
}

/** `undefined` when `optional()` dropped all of it. */
type Read = Condition | undefined;

export function readWhere(contract: Contract, where: unknown, settings: ConditionSettings): Read {
  return readObject({ contract, relations: [], settings }, where);
}

function readObject(context: WhereContext, where: unknown): Read {
  if (where instanceof Sql) return some(context.relations, { kind: 'raw', sql: where });
  if (!isObject(where)) throw mistake(context.contract.name, where, 'a condition must be an object');
  return combine(and, Object.entries(where), ([name, value]) =>
    value === SKIP ? undefined : readEntry(context, name, value),
  );
}

function readEntry(context: WhereContext, name: string, value: unknown): Read {
  const { contract, relations, parent, settings } = context;
  const label = `${contract.name}.${name}`;
  if (value === undefined) throw mistake(label, value, '');

  const field = (parent?.children ?? contract.fields).get(name);
  if (field) return readField({ relations, field }, value, context);
  const relation = parent ? undefined : contract.relations.get(name);
  if (relation)
    return readRelation({ contract: relation.target, relations: [...relations, relation], settings }, value);

  if (name === 'not') return negated(readObject(context, value));
  if (name === 'and' || name === 'or') {
    if (!Array.isArray(value)) throw mistake(label, value, 'it takes an array of conditions');
    return combine(name === 'and' ? and : or, value, (member) => readObject(context, member));
  }
  throw new DeclarationError(
    label,
    'a condition names no such field',
    'Declare it with @ApiField, as hidden if clients must not see it',
  );
}

function readRelation(context: WhereContext, value: unknown): Read {
  const { relations, contract, settings } = context;
  const missing = not(some(relations, TRUE));
  if (value === null) return missing;
  if (value instanceof Sql || !isObject(value)) return readObject(context, value);

  return combine(and, Object.entries(value), ([name, inner]) => {
    if (inner === SKIP) return undefined;
    if (name === 'null' && typeof inner === 'boolean') return inner ? missing : not(missing);
    if (!relations.at(-1)!.many) return readEntry(context, name, inner);
    if (name !== 'any' && name !== 'all' && name !== 'none') {
      throw new DeclarationError(
        relations.at(-1)!.name,
        `"${name}" is no test of a to-many relation`,
        'Use any, all, none or null',
      );
    }
    const condition = readWhere(contract, inner, settings);
    return condition && quantified(name, relations, condition);
  });
}

function readField(path: FieldPath, value: unknown, context: WhereContext): Read {
  const operators = Object.entries(isObject(value) ? value : { eq: value });
  return combine(and, operators, ([name, operand]) => {
    if (operand === SKIP) return undefined;
    const inside = path.field.children.has(name) || (path.field.children.size > 0 && ['and', 'or'].includes(name));
    if (inside) return readEntry({ ...context, parent: path.field }, name, operand);
    if (name === 'not') return negated(readField(path, operand, context));
    if (operand === null && (name === 'eq' || name === 'ne')) return test(path, 'null', [name === 'eq'], context);
    return test(path, name, readOperands(path, name, operand, context), context);
  });
}

function readOperands(
  path: FieldPath,
  operator: string,
  value: unknown,
  { contract, settings }: WhereContext,
): Operand[] {
  const label = `${contract.name}.${path.field.name}`;
  if (value === undefined) throw mistake(label, value, '');
  if (!fittingOperators(path.field, settings.operators).includes(operator)) {
    throw new DeclarationError(
      label,
      `"${operator}" is no operator for its type`,
      `Use ${fittingOperators(path.field, settings.operators).join(', ')}`,
    );
  }
  const list = takesList(operator, settings.operators);
  if (list && (!Array.isArray(value) || (operator === 'between' && value.length !== 2))) {
    throw mistake(label, value, `${operator} takes an array${operator === 'between' ? ' of two values' : ''}`);
  }
  return (list ? (value as unknown[]) : [value]).map((item) => {
    if (item === undefined) throw mistake(label, item, '');
    const operand = toOperand(operandShape(operator, path.field, settings.operators), item, settings.timezone);
    // Code often passes on what a client sent, such as a path parameter.
    if (operand instanceof Invalid) throw RequestError.invalid(operand.at(nameOf(path)));
    return operand;
  });
}

/** The test of a field by any operator, built-in or custom, with operands that are already checked. */
export function test(
  path: FieldPath,
  operator: string,
  operands: readonly Operand[],
  { contract, settings }: Pick<WhereContext, 'contract' | 'settings'>,
  exactCase = false,
): Condition {
  const { relations, field } = path;
  if (operator === 'ne' || operator === 'nin') return not(some(relations, comparison(field, 'in', operands)));
  if (operator === 'null') {
    const present = presence(field);
    return or(operands.map((isNull) => (isNull ? someWithout(relations, present) : some(relations, present))));
  }

  const custom = settings.operators.get(operator);
  if (!custom) return some(relations, comparison(field, operator as PositiveOperator, operands, exactCase));

  if (field.derivation?.kind === 'related') {
    const inner = { relations: [...relations, ...field.derivation.relations], field: field.derivation.field };
    return test(inner, operator, operands, { contract, settings }, exactCase);
  }
  const values = operands.map(plainValue);
  const conditions = (custom.list ? [values] : values).map((value): Condition => {
    const where = custom.where(value as never, field.computed ?? new ColumnReference(field.from.join('.'), field));
    if (where instanceof Sql) return { kind: 'raw', sql: where };
    return readField({ relations: [], field }, where, { contract, relations: [], settings }) ?? TRUE;
  });
  return some(relations, or(conditions));
}

/** An operand as the app's callbacks get it. */
export function plainValue(operand: Operand): unknown {
  return typeof operand === 'object' ? dateOf(operand.start) : operand;
}

function combine<Member>(
  group: (conditions: Condition[]) => Condition,
  members: readonly Member[],
  read: (member: Member) => Read,
): Read {
  const conditions = members.flatMap((member) => read(member) ?? []);
  return members.length > 0 && conditions.length === 0 ? undefined : group(conditions);
}

function negated(condition: Read): Read {
  return condition && not(condition);
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isDate(value) && !isUint8Array(value);
}

function mistake(label: string, value: unknown, problem: string): DeclarationError {
  return value === undefined
    ? new MissingValue(
        label,
        "a condition's value is undefined",
        'Wrap it in optional() to drop the condition when it is empty',
      )
    : new DeclarationError(label, problem, 'Correct the condition');
}
