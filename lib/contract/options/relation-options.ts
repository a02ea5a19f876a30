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
  /** Who may use it: `true` for anyone signed in, or a rule as in `@Authorize`. @default anyone */
  readonly authorize?: boolean | AccessRule;
  readonly description?: string;
}
