export type Strategy = 'page' | 'offset' | 'cursor';
export type CountMode = 'exact' | 'estimated' | 'none';

export const parameterNames = [
  'page',
  'offset',
  'cursor',
  'limit',
  'order_by',
  'fields',
  'include',
  'filter',
  'search',
  'scope',
  'facets',
] as const;
export type ParameterName = (typeof parameterNames)[number];

export const bodyKeys = [
  'data',
  'pagination',
  'aggregates',
  'facets',
  'page',
  'page_size',
  'limit',
  'offset',
  'has_more',
  'total',
  'total_pages',
  'total_is_estimate',
  'current_cursor',
  'next_cursor',
  'previous_cursor',
] as const;
export type BodyKey = (typeof bodyKeys)[number];

export interface PaginateOptions {
  /** @default 'page' */
  readonly strategy?: Strategy;
  /** @default 20 */
  readonly defaultLimit?: number;
  /** @default 100 */
  readonly maxLimit?: number;
  /** The only values that `limit` may have. */
  readonly pageSizes?: readonly number[];
  /** @default 'exact', and 'none' for cursors */
  readonly count?: CountMode;
  /** Other names for query parameters, such as `{ limit: 'per_page' }`. `false` turns one off. */
  readonly parameters?: Readonly<Partial<Record<ParameterName, string | false>>>;
  /** Other names for the body's keys, such as `{ data: 'results' }`. */
  readonly keys?: Readonly<Partial<Record<BodyKey, string>>>;
}
