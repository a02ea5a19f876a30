import type { Identity } from '../../query/access/identity';

/** The options of `@OwnedBy`. */
export interface OwnedByOptions {
  /** Returns the value that the owner field has in the caller's own rows. @default the identity's id */
  readonly owner?: (identity: Identity) => unknown;
  /** Other words for the values of `scope`. */
  readonly names?: Readonly<Partial<Record<'mine' | 'others' | 'all', string>>>;
}
