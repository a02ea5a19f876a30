import { SERVER, type Reader } from './access/field-rules';
import type { RequestContext } from './access/request-context';
import type { Scope, ScopeValues } from './access/row-scope';
import type { Condition } from './conditions/condition';
import type { FilterUse } from './conditions/filter-condition';
import type { Issue } from './errors/errors';
import type { Contract, Field, Filter, Mode, WriteKind } from './fields/contract';
import type { ListSettings } from './list-settings';
import type { Order, Sort } from './paging/order';
import type { Paginator, Paging } from './paging/paginator';
import type { AggregationPlan } from './rows/aggregation';
import type { AskedFacet, ClientCondition } from './rows/facets';
import type { SelectedPath, Selection } from './rows/selection';

/** How a link differs from the request. A new order starts from the first page. */
export type LinkChange = { readonly paging: Paging } | { readonly sorts: readonly Sort[] };

/** The request that a query was read from. It writes pages and links in that request's syntax. */
export interface Origin {
  url(change: LinkChange): string;
  /** @param page the `Page` of a query that has this origin. */
  write(page: object): { readonly body: unknown; readonly headers: Readonly<Record<string, string>> };
}

/** The mutable state that a query shares with its request. */
export interface Usage {
  /** Set for a request that only reads, and whose statements may be cancelled. */
  hasClientLeft?: (() => boolean) | undefined;
  /** Whether `filters` throws at once if it cannot show every condition. This must be set before a write. */
  isStrict?: boolean;
  /** The error that `filters` has deferred, since the handler may still give the query to a source. */
  unshown?: Error | undefined;
  /** Whether a source has run the whole condition. */
  hasRun?: boolean;
}

export interface QueryState {
  readonly contract: Contract;
  readonly settings: ListSettings;
  readonly origin: Origin;
  /** Absent outside a request, unless code gave one. */
  readonly context: RequestContext | undefined;
  /** The row scopes resolved so far, or `false` when code opted out of them. */
  readonly scopes: Map<Contract, Scope> | false;
  /** What a row must pass, apart from the row scope. */
  readonly condition: Condition;
  /** The part of `condition` that came from the client. */
  readonly client: ClientCondition;
  /** The client's filters that are simply ANDed. */
  readonly uses: readonly FilterUse[];
  /** The parameter whose condition `uses` cannot show, such as an expression with `or`. */
  readonly beyondUses: string | undefined;
  /** The required filters that a leniently read request lacks. With any, no row matches. */
  readonly missing?: readonly Filter[] | undefined;
  /** The conditions that code has added. They are part of `condition`. */
  readonly added: readonly Condition[];
  /** The fields that a nested route's path fixes. The caller must be able to see the rows that they refer to. */
  readonly parentFields?: readonly Field[] | undefined;
  /** All values that a nested route's path fixes, including those behind relations. They are part of `condition`. */
  readonly parents?: readonly ScopeValues[] | undefined;
  /** The fields that tell rows apart together with the id, where a source knows no primary key. */
  readonly keyFields?: readonly Field[] | undefined;
  /**
   * The kind of write whose row scopes are added to the DTO's. It is set for sources that cannot apply them themselves.
   */
  readonly writes?: WriteKind | undefined;
  /** The fields that a row's version is computed from, if not all that `view` sends. */
  readonly versionFields?: readonly Field[] | undefined;

  /** Shared by all copies of a query. */
  readonly usage: Usage;
  /** Filters that wait for `applyTo`. */
  readonly pending: readonly FilterUse[];
  readonly search: readonly string[];
  readonly order: Order;
  readonly paginator: Paginator;
  readonly mode: Mode;
  readonly picks: readonly SelectedPath[];
  readonly selection: Selection;
  readonly aggregation: AggregationPlan | undefined;
  readonly facets?: readonly AskedFacet[] | undefined;
  /** Whether soft-deleted rows of the DTO itself are left out, listed too, or listed alone. */
  readonly deleted: 'exclude' | 'include' | 'only';
  /** The errors of a request that was parsed leniently. The invalid parts are left out of the query. */
  readonly issues: readonly Issue[];
}

export function readerOf({ context, scopes }: QueryState): Reader {
  return !context && scopes === false ? SERVER : context?.identity;
}
