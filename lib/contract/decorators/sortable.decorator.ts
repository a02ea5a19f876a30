import { declareOnEither } from '../declarations';
import type { SortOptions, SortRuleOptions } from '../options/sort-options';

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
