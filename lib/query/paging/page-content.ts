import type { FacetValue } from '../rows/facets';
import type { Position } from './paginator';

/** What a source found for a query. */
export interface PageContent<T> {
  readonly data: readonly T[];
  /** Whether `Date` properties may still be text. Most pages are only sent, and making Dates to print them is slow. */
  readonly datesAsText?: boolean;
  /** Whether the rows have been through the DTO's output transforms. */
  readonly transformed?: boolean;
  /** The source's rows, if `map` has replaced them. */
  readonly originals?: readonly unknown[];
  /** Whether more rows follow in the paging direction, which for a backward cursor is towards the start. */
  readonly more: boolean;
  /** Whether `more` was only inferred from the number of rows. */
  readonly moreIsGuessed?: boolean;
  readonly total?: number | undefined;
  readonly totalIsEstimate?: boolean | undefined;
  /** For cursors, the positions of the first and the last row. */
  readonly edges?: readonly [Position, Position] | undefined;
  /** Whether cursors must not shorten long keys, since the app's own code reads them. */
  readonly needsWholeKeys?: boolean;
  readonly aggregates?: unknown;
  /** The values of each of the query's facets, most frequent first and then by value. */
  readonly facets?: readonly (readonly FacetValue[])[] | undefined;
}
