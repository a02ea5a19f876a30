import type { Class } from '../../query/fields/contract';
import { declareOnClass } from '../declarations';
import type { OwnedByOptions } from '../options/owned-by-options';

/**
 * Names the field that holds a row's owner, so that clients can choose `?scope=mine`, `others` or `all`. It does not
 * restrict access; use `@RowScope` for that.
 *
 * @example
 * ```ts
 * @OwnedBy('keeper_id')
 * ```
 */
export function OwnedBy(field: string, options: OwnedByOptions = {}): ClassDecorator {
  return (target) => declareOnClass(target as unknown as Class, { kind: 'owner', field, options });
}
