import type { Class } from '../../query/contract';
import type { Identity } from '../../query/identity';
import { declareOnClass } from '../declarations';

export interface OwnedByOptions {
  /** The caller's value for the field. @default the identity's id */
  readonly owner?: (identity: Identity) => unknown;
  /** Other words for the values of `scope`. */
  readonly names?: Readonly<Partial<Record<'mine' | 'others' | 'all', string>>>;
}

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
