import type { Identity } from '../../query/access/identity';

export interface OwnedByOptions {
  /** The caller's value for the field. @default the identity's id */
  readonly owner?: (identity: Identity) => unknown;
  /** Other words for the values of `scope`. */
  readonly names?: Readonly<Partial<Record<'mine' | 'others' | 'all', string>>>;
}
