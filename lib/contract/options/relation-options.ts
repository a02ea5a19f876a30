import type { AccessRule } from '../../query/access/identity';

export interface RelationOptions {
  /** The relation's name in the source. @default the property's name */
  readonly from?: string;
  /** Whether clients may `include` it; `'always'` does so unasked. @default true */
  readonly include?: boolean | 'always';
  /** Whether clients may filter and sort through it. @default true */
  readonly filter?: boolean;
  /** Adds the related DTO's searchable fields to `?search=`. @default false */
  readonly search?: boolean;
  /** The most children included for each parent. @default all */
  readonly limit?: number;
  /** Lets clients filter, sort and limit the included children, as in `comments[limit]=2`. @default false */
  readonly refine?: boolean;
  /** Who may use it: `true` for anyone signed in, or a rule as in `@Authorize`. @default anyone */
  readonly authorize?: boolean | AccessRule;
  /** Lets a body write it: `'link'` points at related rows, and `'nested'` creates, changes and deletes them. @default it is dropped */
  readonly write?: 'link' | 'nested';
  /** A unique field of the related DTO, which a link names its row by. @default the id */
  readonly by?: string;
  /** Whether a link creates a row that is missing. @default false */
  readonly create?: boolean;
  /** `false` if the row of a to-one relation is never missing. Then it cannot be unlinked. @default true */
  readonly nullable?: boolean;
  readonly description?: string;
}
