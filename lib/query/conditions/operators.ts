import type { Filter } from '../fields/contract';
import type { ValueType } from '../values/value-type';
import type { ColumnReference } from './column-reference';
import type { Sql } from './sql';

const equality = ['eq', 'ne', 'in', 'nin'] as const;
const ranges = ['gt', 'gte', 'lt', 'lte', 'between'] as const;
const text = ['contains', 'starts_with', 'ends_with', 'word_start', 'ieq', 'like'] as const;

export const builtInOperators = [...equality, ...ranges, ...text, 'null', 'has'] as const;
/** The name of a built-in filter operator. */
export type BuiltInOperator = (typeof builtInOperators)[number];

/**
 * Add your operators here to use them in `where` and `@ApiFilter`. `Value` is the field's type.
 *
 * @example
 * ```ts
 * declare module 'nestjs-apivalk' {
 *   interface CustomOperators<Value> { near: Value }
 * }
 * ```
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unused-vars -- filled by declaration merging
export interface CustomOperators<Value> {}

/** The name of a built-in operator, or of one that you have added to `CustomOperators`. */
export type OperatorName = BuiltInOperator | keyof CustomOperators<unknown>;

/** A custom filter operator. It is parsed, validated and documented like the built-in ones. */
export interface Operator<Value = never> {
  /** The name in URLs and in `where`. It may have lower-case letters, digits, `_` and `-`. */
  readonly name: string;
  /** The field types that the operator can be used on. */
  readonly types: readonly ValueType[];
  /** The type of its value. @default the field's */
  readonly valueType?: ValueType;
  /** Whether its value is a list. @default false */
  readonly list?: boolean;
  /** The description in the OpenAPI document. */
  readonly description?: string;
  /**
   * Builds the condition. Return built-in operators for the field, such as `{ gte: value - 1, lte: value + 1 }`, or raw
   * SQL on `column`.
   */
  where(value: Value, column: ColumnReference | Sql): Sql | Partial<Record<BuiltInOperator | 'not', unknown>>;
}

/** The custom operators, by name. */
export type OperatorRegistry = ReadonlyMap<string, Operator>;

const ordered = [...equality, ...ranges, 'null'];
const unordered = [...equality, 'null'];

const byType: Record<ValueType, readonly string[]> = {
  string: [...equality, ...ranges, ...text, 'null'],
  integer: ordered,
  bigint: ordered,
  number: ordered,
  decimal: ordered,
  date: ordered,
  datetime: ordered,
  boolean: unordered,
  uuid: unordered,
  enum: unordered,
  byte: unordered,
  binary: unordered,
  json: ['null'],
};

// The other types have several spellings in a JSON array, so no database could find them reliably.
const searchableItems: readonly ValueType[] = ['string', 'enum', 'uuid', 'integer', 'number', 'boolean', 'date'];

/** Every operator that has a meaning for a shape, `like` included. */
export function fittingOperators({ type, array }: Filter['shape'], custom: OperatorRegistry): readonly string[] {
  if (array) return searchableItems.includes(type) ? ['has', 'null'] : ['null'];
  if (custom.size === 0) return byType[type];
  return [...byType[type], ...[...custom.values()].filter(({ types }) => types.includes(type)).map(({ name }) => name)];
}

/** The operators that clients may use on a filter. The first applies when a request names no operator. */
export function allowedOperators(filter: Filter, custom: OperatorRegistry): readonly string[] {
  if (filter.operators) return filter.operators;
  const fitting = fittingOperators(filter.shape, custom);
  return filter.shape.type === 'string' ? fitting.filter((name) => name !== 'like') : fitting;
}

export function isOperator(name: string, custom: OperatorRegistry): boolean {
  return (builtInOperators as readonly string[]).includes(name) || custom.has(name);
}

export function takesList(name: string, custom: OperatorRegistry): boolean {
  return name === 'in' || name === 'nin' || name === 'between' || custom.get(name)?.list === true;
}

/** Whether an operator's value is one that the field itself could have, and not a part of a text or a flag. */
export function takesFieldValue(name: string): boolean {
  return [...equality, ...ranges, 'ieq', 'has'].includes(name);
}

/** The shape of an operator's value on a field of the given shape. */
export function operandShape<Shape extends { type: ValueType }>(
  name: string,
  shape: Shape,
  custom: OperatorRegistry,
): Shape | { type: ValueType } {
  const type = name === 'null' ? 'boolean' : custom.get(name)?.valueType;
  return type ? { type } : shape;
}
