import type { Class } from '../../query/fields/contract';
import { declareOnClass } from '../declarations';
import type { OwnedByOptions } from '../options/owned-by-options';

/**
 * Lets clients choose `?scope=mine`, `others` or `all`. It is a convenience; `@RowScope` is what restricts.
 *
 * @example
 * ```ts
 * @OwnedBy('keeper_id')
 * ```
 */
export function OwnedBy(field: string, options: OwnedByOptions = {}): ClassDecorator {
  return (target) => declareOnClass(target as unknown as Class, { kind: 'owner', field, options });
}
