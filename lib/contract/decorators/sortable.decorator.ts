import { declareOnEither } from '../declarations';
import type { SortOptions, SortRuleOptions } from '../options/sort-options';

/**
 * Lets clients sort by a field. On the class, it declares a named sort over several fields.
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
/** Declares a named sort over several fields, on the class. */
export function Sortable(options: SortRuleOptions): ClassDecorator;
export function Sortable(options: SortOptions = {}): PropertyDecorator & ClassDecorator {
  return declareOnEither({ kind: 'sort', options });
}
