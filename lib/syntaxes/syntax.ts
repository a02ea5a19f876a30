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

/** One query parameter in the OpenAPI document. */
export interface ParameterDescription {
  readonly name: string;
  readonly schema: Schema;
  readonly description?: string | undefined;
  /** `false` for an array in one comma-separated value. */
  readonly explode?: boolean;
}

/** How a syntax's list requests and responses appear in the OpenAPI document. */
export interface SyntaxDescription {
  /** The query parameters. */
  readonly parameters: readonly ParameterDescription[];
  /** The body of a page, given the schema of a row and, if the list has them, of its aggregates and its facets. */
  page(row: Schema, aggregates: Schema | undefined, facets?: Schema): Schema;
  /** The response headers, by name. */
  readonly headers: Readonly<Record<string, { readonly description: string; readonly schema: Schema }>>;
}

/** The request that a page is the response to. */
export interface AnsweredRequest {
  /** The URL's path, safe to put in a link. */
  readonly path: string;
  /** The query string as it was sent. */
  readonly query: QueryString;
  /** The order that the rows were fetched in. */
  readonly sorting: readonly Sort[];
  /** The page that was fetched. */
  readonly paginator: Paginator;
  /** Absent outside a request, unless code gave one. */
  readonly context: RequestContext | undefined;
}

/**
 * A URL format. It only splits a query string into terms, and writes responses. The module then validates the terms in
 * the same way for every syntax. Use `defineSyntax` to give only the parts that differ from the native syntax.
 */
export interface Syntax {
  /** Splits a query string into terms, without validating them. */
  read(query: QueryString, list: ListDefinition): Terms;
  /** The query string of the same request for another page or order. */
  link(query: QueryString, change: LinkChange, list: ListDefinition): QueryString;
  /** Builds the response body and headers of a page. */
  write(
    page: Page<unknown>,
    list: ListDefinition,
    request: AnsweredRequest,
  ): { readonly body: unknown; readonly headers: Readonly<Record<string, string>> };
  /** Describes the list's parameters and response for OpenAPI. */
  describe(list: ListDefinition): SyntaxDescription;
  /** The parameter names that no filter may have. */
  reserved(list: ListDefinition): readonly string[];
  /** How a resource sends one record. @default `{ data: record }` */
  readonly record?: {
    write(record: unknown): unknown;
    describe(record: Schema): Schema;
    /** Whether the format's clients update with `PUT`. Resources then offer that route too. */
    readonly put?: boolean;
  };
  /** Changes the status of an error response, and optionally its body. */
  error?(error: { status: number; message: string; issues: readonly Issue[] }): { status: number; body?: unknown };
}

/** All that is known about a list before any request. */
export interface ListDefinition {
  /** The list's DTO. */
  readonly contract: Contract;
  /** The list's resolved options. */
  readonly settings: ListSettings;
  /** The list's URL format. */
  readonly syntax: Syntax;
  /** @internal */
  readonly aggregation: AggregationPlan | undefined;
}
