/** How a list is paginated: by page number, by offset or by cursor. */
export type Strategy = 'page' | 'offset' | 'cursor';
/** Whether a list's total is counted exactly, estimated, or left out. */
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
/** A reserved query parameter, which the option `parameters` can rename. */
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
/** A key of a list's response body, which the option `keys` can rename. */
export type BodyKey = (typeof bodyKeys)[number];

/** The pagination options of a list. */
export interface PaginateOptions {
  /** Whether clients page by page number, offset or cursor. @default 'page' */
  readonly strategy?: Strategy;
  /** The page size when a request has no `limit`. @default 20 */
  readonly defaultLimit?: number;
  /** The largest `limit` that a client may request. @default 100 */
  readonly maxLimit?: number;
  /** The only values that `limit` may have. */
  readonly pageSizes?: readonly number[];
  /** How the total is counted. @default 'exact', and 'none' for cursors */
  readonly count?: CountMode;
  /** Other names for query parameters, such as `{ limit: 'per_page' }`. `false` turns one off. */
  readonly parameters?: Readonly<Partial<Record<ParameterName, string | false>>>;
  /** Other names for the body's keys, such as `{ data: 'results' }`. */
  readonly keys?: Readonly<Partial<Record<BodyKey, string>>>;
}
