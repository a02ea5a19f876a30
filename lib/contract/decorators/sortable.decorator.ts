import type { Direction } from '../../query/contract';
import { declareOnEither } from '../declarations';

export interface SortOptions {
  /** Makes it part of the order that applies when the client names none, in the order of declaration. */
  readonly default?: Direction;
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

/**
 * Lets clients sort by a field or, on the class, by a rule.
 *
 * @example
 * ```ts
 * @Sortable({ name: 'urgency', asc: ['status', '-arrived_at'] })
 * class AnimalDto {
 *   @Sortable({ default: 'asc' }) name!: string;
 * }
 * ```
 */
export function Sortable(options?: SortOptions): PropertyDecorator;
export function Sortable(options: SortRuleOptions): ClassDecorator;
export function Sortable(options: SortOptions = {}): PropertyDecorator & ClassDecorator {
  return declareOnEither({ kind: 'sort', options });
}
