import type { CustomOperators } from './operators';
import type { Sql } from './sql';

export const SKIP = Symbol('optional');
/** What `optional` gives for an empty value. */
export type Skip = typeof SKIP;

/**
 * Drops a condition whose value is `undefined`, `null`, `''` or `[]`. `0` and `false` are values.
 *
 * @example
 * ```ts
 * query.where({ name: { contains: optional(input.name) } });
 * ```
 */
export function optional<Value>(value: Value | null | undefined): Value | Skip {
  return value == null || value === '' || (Array.isArray(value) && value.length === 0) ? SKIP : value;
}

/** The types that a condition treats as single values, and not as nested objects. */
export type Plain = string | number | bigint | boolean | Date | Uint8Array;

type Given<Value> = Value extends Date ? Date | string : Value;
type Skippable<Operators> = { readonly [Name in keyof Operators]?: Operators[Name] | Skip };

interface Equality<Value> {
  eq: Value | null;
  ne: Value | null;
  in: readonly Value[];
  nin: readonly Value[];
  null: boolean;
}

type Ranges<Value> = Record<'gt' | 'gte' | 'lt' | 'lte', Value> & { between: readonly [Value, Value] };
type Text = Record<'contains' | 'starts_with' | 'ends_with' | 'word_start' | 'ieq' | 'like', string>;

type Operators<Value> = Skippable<
  Equality<Given<Value>> &
    ([Value] extends [boolean] ? unknown : Ranges<Given<Value>>) &
    (string extends Value ? Text : unknown) &
    CustomOperators<Value>
> & { readonly not?: Given<Value> | null | Skip | Operators<Value> };

type ItemsWhere<Item> = [Item] extends [Plain]
  ? Skippable<{ has: Item; null: boolean; not: ItemsWhere<Item> }>
  : Skippable<{ any: Where<Item>; all: Where<Item>; none: Where<Item>; null: boolean }>;

type ValueWhere<Value> = [Value] extends [Plain]
  ? Given<Value> | Operators<Value>
  : [Value] extends [readonly (infer Item)[]]
    ? ItemsWhere<Item>
    : Where<Value> | Skippable<{ null: boolean }>;

/** The names of a class's properties, without its methods. */
export type PropertyName<T> = {
  [Name in keyof T]-?: NonNullable<T[Name]> extends (...parameters: never[]) => unknown ? never : Name;
}[keyof T] &
  string;

/**
 * A condition in code. Its entries are ANDed, and its operators are those of the URL.
 *
 * @example
 * ```ts
 * { status: 'active', or: [{ name: { contains: 'leo' } }, { visits: { any: { cost: { gt: 5 } } } }] }
 * ```
 */
export type Where<T> =
  | Sql
  | ({ readonly [Name in PropertyName<T>]?: ValueWhere<NonNullable<T[Name]>> | null | Skip } & {
      readonly and?: readonly Where<T>[];
      readonly or?: readonly Where<T>[];
      readonly not?: Where<T>;
    });
