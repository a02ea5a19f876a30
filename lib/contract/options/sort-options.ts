import type { Direction } from '../../query/fields/contract';

/** The options of `@Sortable` on a property. */
export interface SortOptions {
  /** Sorts in this direction when a request has no `order_by`. Several defaults apply in the order of declaration. */
  readonly default?: Direction;
  /**
   * The direction when a client names the sort without one. Unlike `default`, it does not add the sort to the default
   * order.
   * @default 'asc'
   */
  readonly direction?: Direction;
  /** Where NULLs go, in both directions. @default 'last' */
  readonly nulls?: 'first' | 'last';
}

/** The options of `@Sortable` on a class, which gives one name to a sort by several fields. */
export interface SortRuleOptions extends SortOptions {
  /** The name that clients use in `order_by`. */
  readonly name: string;
  /** The keys for `order_by=name`, such as `['status', '-born_on']`. */
  readonly asc: readonly string[];
  /** The keys for `order_by=-name`. @default the keys of `asc`, each reversed */
  readonly desc?: readonly string[];
}
