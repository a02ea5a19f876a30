import type { OperatorName } from '../../query/conditions/operators';
import { declareOnEither } from '../declarations';
import type { ClassFilterOptions, FilterOptions } from '../options/filter-options';

/**
 * Lets clients filter by a field. Repeat the decorator to add aliases. On the class, it declares a filter that spans
 * several fields or has a callback.
 *
 * @example
 * ```ts
 * @ApiFilter({ name: 'adoptable', where: { status: 'available' } })
 * class AnimalDto {
 *   @ApiFilter(['contains', 'eq']) name!: string;
 *   @ApiFilter({ name: 'born_after', operators: ['gte'] }) born_on!: Date;
 * }
 * ```
 */
export function ApiFilter(options?: readonly OperatorName[] | FilterOptions): PropertyDecorator;
/** Declares a filter on the class, which spans several fields or has a `where` or `apply` callback. */
export function ApiFilter<T = never>(options: ClassFilterOptions<T>): ClassDecorator;
export function ApiFilter(given: readonly OperatorName[] | FilterOptions = {}): PropertyDecorator & ClassDecorator {
  return declareOnEither({
    kind: 'filter',
    options: Array.isArray(given) ? { operators: given } : (given as FilterOptions),
  });
}
