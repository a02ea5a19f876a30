import type { Direction } from '../../query/fields/contract';

export interface SortOptions {
  /** Makes it part of the order that applies when the client names none, in the order of declaration. */
  readonly default?: Direction;
  /** The direction for a client that names the sort without one. It does not join the default order. @default 'asc' */
  readonly direction?: Direction;
  /** Where NULLs go, in both directions. @default 'last' */
  readonly nulls?: 'first' | 'last';
}

/** One public name for several keys. */
export interface SortRuleOptions extends SortOptions {
  readonly name: string;
  /** The keys for `order_by=name`, such as `['status', '-born_on']`. */
  readonly asc: readonly string[];
  /** The keys for `order_by=-name`. @default `asc`, each turned round */
  readonly desc?: readonly string[];
}
