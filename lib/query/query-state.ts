import type { RequestContext } from './access/request-context';
import type { Scope } from './access/row-scope';
import type { Condition } from './conditions/condition';
import type { FilterUse } from './conditions/filter-condition';
import type { Issue } from './errors/errors';
import type { Contract, Mode } from './fields/contract';
import type { ListSettings } from './list-settings';
import type { Order, Sort } from './paging/order';
import type { Paginator, Paging } from './paging/paginator';
import type { AggregationPlan } from './rows/aggregation';
import type { SelectedPath, Selection } from './rows/selection';

/** How a link differs from the request. A new order starts from the first page. */
export type LinkChange = { readonly paging: Paging } | { readonly sorts: readonly Sort[] };

/** The request that a query was read from. It writes pages and links in that request's syntax. */
export interface Origin {
  url(change: LinkChange): string;
  /** @param page the `Page` of a query that has this origin. */
  write(page: object): { readonly body: unknown; readonly headers: Readonly<Record<string, string>> };
}

export interface QueryState {
  readonly contract: Contract;
  readonly settings: ListSettings;
  readonly origin: Origin;
  /** Absent outside a request, unless code gave one. */
  readonly context: RequestContext | undefined;
  /** The row scopes resolved so far, or `false` when code opted out of them. */
  readonly scopes: Map<Contract, Scope> | false;
  /** Without the row scope. */
  readonly condition: Condition;
  /** The client's filters that are simply ANDed. */
  readonly uses: readonly FilterUse[];
  /** The parameter whose condition `uses` cannot show, such as an expression with `or`. */
  readonly beyondUses: string | undefined;
  /** Filters that wait for `applyTo`. */
  readonly pending: readonly FilterUse[];
  readonly search: readonly string[];
  readonly order: Order;
  readonly paginator: Paginator;
  readonly mode: Mode;
  readonly picks: readonly SelectedPath[];
  readonly selection: Selection;
  readonly aggregation: AggregationPlan | undefined;
  /** Whether soft-deleted rows of the DTO itself are left out, listed too, or listed alone. */
  readonly deleted: 'exclude' | 'include' | 'only';
  /** The faults of a request that was read leniently. The faulty parts are left out of the query. */
  readonly issues: readonly Issue[];
}
