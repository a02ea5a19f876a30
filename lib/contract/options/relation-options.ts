import type { AccessRule } from '../../query/access/identity';

/** The options of `@ApiRelation`. */
export interface RelationOptions {
  /** The relation's name in the source. @default the property's name */
  readonly from?: string;
  /** Whether clients may `include` the relation. `'always'` includes it in every response. @default true */
  readonly include?: boolean | 'always';
  /** Whether clients may filter and sort through it. @default true */
  readonly filter?: boolean;
  /** Adds the related DTO's searchable fields to `?search=`. @default false */
  readonly search?: boolean;
  /** The most related rows to include for each parent. @default all */
  readonly limit?: number;
  /** Lets clients filter, sort and limit the included children, as in `comments[limit]=2`. @default false */
  readonly refine?: boolean;
  /** Who may use it: `true` for anyone signed in, or a rule as in `@Authorize`. @default anyone */
  readonly authorize?: boolean | AccessRule;
  /**
   * Lets a request body write the relation. `'link'` links existing rows, and `'nested'` creates, updates and deletes
   * related rows.
   * @default the relation is dropped from the body
   */
  readonly write?: 'link' | 'nested';
  /** A unique field of the related DTO that identifies the row to link. @default the id */
  readonly by?: string;
  /** Whether linking creates the related row if it does not exist. @default false */
  readonly create?: boolean;
  /** Set `false` if a to-one relation always has a row. It then cannot be unlinked. @default true */
  readonly nullable?: boolean;
  /** The description in the OpenAPI document. */
  readonly description?: string;
}
