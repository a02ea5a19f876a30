/** Limits on what one request may ask for. A request that exceeds one gets a 422 that names the limit. */
export interface Limits {
  /** The number of filters, comparisons in `filter=` and search words together. @default 100 */
  readonly conditions: number;
  /** Items in one list of values. @default 1000 */
  readonly listItems: number;
  /** Nesting of `filter=`. @default 16 */
  readonly expressionDepth: number;
  /** Relations on one path. @default 3 */
  readonly relationDepth: number;
  /** Characters in one value or list item. @default 2000 */
  readonly valueLength: number;
  /** Rows that `page` or `offset` may skip. @default 100000 */
  readonly offset: number;
  /** Related rows in one response. @default 10000 */
  readonly includedRows: number;
  /** Roughly the size of a page with its included rows. A single row may be larger. @default 32 MiB */
  readonly responseBytes?: number;
  /** Tests of to-many relations in one request. One inside another counts double. @default 40 */
  readonly subqueries?: number;
  /** Different relations that one request filters, sorts or includes by. @default 40 */
  readonly relations?: number;
  /** Facets in one request. @default 10 */
  readonly facets?: number;
  /** Values returned for one facet. The rarer ones are left out without an error. @default 100 */
  readonly facetValues?: number;
  /** Rows in one bulk write, and items in one written relation. @default 1000 */
  readonly bulkItems?: number;
  /** Nesting of a request body. @default 32 */
  readonly bodyDepth: number;
  /** Validation errors listed in one response. @default 50 */
  readonly errors: number;
}

export type AllLimits = Required<Limits>;

export const defaultLimits: AllLimits = Object.freeze({
  conditions: 100,
  listItems: 1000,
  expressionDepth: 16,
  relationDepth: 3,
  valueLength: 2000,
  offset: 100_000,
  includedRows: 10_000,
  responseBytes: 32 * 2 ** 20,
  subqueries: 40,
  relations: 40,
  facets: 10,
  facetValues: 100,
  bulkItems: 1000,
  bodyDepth: 32,
  errors: 50,
});
