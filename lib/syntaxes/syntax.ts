import type { RequestContext } from '../query/access/request-context';
import type { Issue } from '../query/errors/errors';
import type { Contract } from '../query/fields/contract';
import type { ListSettings } from '../query/list-settings';
import type { Sort } from '../query/paging/order';
import type { Page } from '../query/paging/page';
import type { Paginator } from '../query/paging/paginator';
import type { LinkChange } from '../query/query-state';
import type { AggregationPlan } from '../query/rows/aggregation';
import type { QueryString } from './query-string';
import type { Terms } from './terms';

/** An OpenAPI 3.0 schema. */
export type Schema = Record<string, unknown>;

export interface ParameterDescription {
  readonly name: string;
  readonly schema: Schema;
  readonly description?: string | undefined;
  /** `false` for an array in one comma-separated value. */
  readonly explode?: boolean;
}

export interface SyntaxDescription {
  readonly parameters: readonly ParameterDescription[];
  /** The body of a page, given the schema of a row and, if the list has them, of its aggregates and its facets. */
  page(row: Schema, aggregates: Schema | undefined, facets?: Schema): Schema;
  readonly headers: Readonly<Record<string, { readonly description: string; readonly schema: Schema }>>;
}

/** The request that a page answers. */
export interface AnsweredRequest {
  /** The URL's path, safe to put in a link. */
  readonly path: string;
  readonly query: QueryString;
  /** The order and the place that the rows were fetched by. */
  readonly sorting: readonly Sort[];
  readonly paginator: Paginator;
  /** Absent outside a request, unless code gave one. */
  readonly context: RequestContext | undefined;
}

/**
 * A URL format. It only splits text into terms and writes answers; the allow-list, casting and limits are applied
 * afterwards, the same for all. `defineSyntax` makes one from the parts that differ from the native syntax.
 */
export interface Syntax {
  read(query: QueryString, list: ListDefinition): Terms;
  /** The same request for another page or order. */
  link(query: QueryString, change: LinkChange, list: ListDefinition): QueryString;
  write(
    page: Page<unknown>,
    list: ListDefinition,
    request: AnsweredRequest,
  ): { readonly body: unknown; readonly headers: Readonly<Record<string, string>> };
  describe(list: ListDefinition): SyntaxDescription;
  /** The parameters that a filter cannot be named like. */
  reserved(list: ListDefinition): readonly string[];
  /** How a resource sends one record. @default `{ data: record }` */
  readonly record?: {
    write(record: unknown): unknown;
    describe(record: Schema): Schema;
    /** Whether its clients update by `PUT`, so that a resource offers that without being asked. */
    readonly put?: boolean;
  };
  /** Another status, and perhaps another body, for an error. */
  error?(error: { status: number; message: string; issues: readonly Issue[] }): { status: number; body?: unknown };
}

/** All that is known about a list before any request. */
export interface ListDefinition {
  readonly contract: Contract;
  readonly settings: ListSettings;
  readonly syntax: Syntax;
  /** @internal */
  readonly aggregation: AggregationPlan | undefined;
}
