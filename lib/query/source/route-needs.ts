import type { Contract, Mode } from '../fields/contract';
import type { Mismatch, SourceUse } from './source';

/** What a resource's route asks of its source, beyond what its DTO says. */
export interface RouteNeeds {
  readonly contract: Contract;
  readonly mode: Mode;
  readonly use: SourceUse;
  /** Whether it lists rows, and so takes filters and sorts. */
  readonly lists: boolean;
  /** Whether its list or its export goes by cursors. */
  readonly cursors: boolean;
  readonly withDeleted: boolean;
  readonly requireParent: boolean;
  /** An override may do without the source. */
  readonly isOverridden: boolean;
}

/** A symbol, since the app's own sources may have members of any name. */
export const FIND_UNSUPPORTED = Symbol('apivalk unsupported');

/** A source that knows what it cannot do. */
export interface LimitedSource {
  readonly [FIND_UNSUPPORTED]?: (needs: RouteNeeds) => Mismatch[];
}
