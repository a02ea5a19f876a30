import type { RequestContext } from '../query/access/request-context';
import { and } from '../query/conditions/condition';
import { requiredFilters } from '../query/conditions/required-filters';
import type { Filter, Mode } from '../query/fields/contract';
import { ListQuery } from '../query/list-query';
import { Page } from '../query/paging/page';
import type { Origin } from '../query/query-state';
import { readableAggregation } from '../query/rows/aggregation';
import { select } from '../query/rows/selection';
import { checkFacets } from './check/check-facets';
import { checkFilters } from './check/check-filters';
import { checkOrder } from './check/check-order';
import { checkOwner } from './check/check-owner';
import { checkPaging } from './check/check-paging';
import { checkPicks } from './check/check-picks';
import { checkRefinements } from './check/check-refinements';
import { checkRequired } from './check/check-required';
import { checkSearch } from './check/check-search';
import { checkSubqueries } from './check/check-subqueries';
import { Checker } from './check/checker';
import { escapeUrl, QueryString } from './query-string';
import type { ListDefinition } from './syntax';
import type { Terms } from './terms';

/**
 * Parses a URL (`/animals?status=active`) with the list's syntax. Validation errors do not throw: they are in
 * `query.state.issues`, and the invalid parts are left out. Only a 401 or 403 throws.
 * @param required the filters that the URL must have.
 */
export function readQuery<T>(
  list: ListDefinition,
  url: string,
  context: RequestContext | undefined,
  required = requiredFilters(list.contract),
): ListQuery<T> {
  const mark = url.indexOf('?');
  const query = QueryString.parse(mark < 0 ? '' : url.slice(mark + 1));
  const { ignore } = list.settings;
  const own =
    ignore.length > 0 ? query.without((name) => ignore.includes(name) || ignore.includes(name.split('[')[0]!)) : query;
  return checkTerms(
    list,
    list.syntax.read(own, list),
    context,
    originOf(list, mark < 0 ? url : url.slice(0, mark), query),
    'list',
    required,
  );
}

/**
 * Turns any syntax's terms into a query. It checks the names against the DTO, casts the values and applies the limits.
 */
export function checkTerms<T>(
  { contract, settings, aggregation }: ListDefinition,
  terms: Terms,
  context: RequestContext | undefined,
  origin: Origin,
  mode: Mode = 'list',
  required: readonly Filter[] = [],
): ListQuery<T> {
  const checker = new Checker(settings, context ?? {});
  checker.issues.push(...(terms.issues ?? []).slice(0, settings.limits.errors));

  const filters = checkFilters(checker, contract, terms.filters ?? []);
  const { parts, uses, pending, beyondUses } = filters;
  const search = checkSearch(checker, contract, terms);
  const owner = checkOwner(checker, contract, terms);
  const order = checkOrder(checker, contract, terms);
  const picks = checkPicks(checker, contract, mode, terms);
  const role = terms.filters?.length ? 'filter' : 'search';
  const client = checkSubqueries(checker, [...parts, search], settings.parameters[role] || role);
  // Past the limit on subqueries, all the filters are left out.
  const missing = checkRequired(checker, required, client.parts.length > 0 ? uses : pending, filters);
  if (terms.refinements?.length)
    picks.push(...checkRefinements(checker, select(contract, mode, picks, context?.identity), terms.refinements));

  return new ListQuery({
    contract,
    settings,
    origin,
    context,
    scopes: new Map(),
    condition: and([client.whole, owner.condition]),
    client,
    added: [],
    usage: {},
    uses: owner.use ? [...uses, owner.use] : uses,
    beyondUses,
    missing,
    pending,
    search: search.words,
    order,
    paginator: checkPaging(checker, terms, order.keys),
    mode,
    picks,
    selection: select(contract, mode, picks, context?.identity),
    aggregation: aggregation && readableAggregation(aggregation, context?.identity),
    facets: checkFacets(checker, contract, terms, client),
    deleted: 'exclude',
    issues: checker.issues,
  });
}

/** An origin that keeps its URL, for a filter form to show. */
export interface UrlOrigin extends Origin {
  readonly list: ListDefinition;
  /** Escaped, and safe to link to. */
  readonly path: string;
  readonly query: QueryString;
}

export function originOf(list: ListDefinition, sentPath: string, query: QueryString): UrlOrigin {
  // Two leading slashes would name another host.
  const path = escapeUrl(sentPath).replace(/^\/+/, '/');
  return {
    list,
    path,
    query,
    url: (change) => urlOf(path, list.syntax.link(query, change, list)),
    write(page: Page<unknown>) {
      const { order, paginator, context } = page.query.state;
      return list.syntax.write(page.outgoing, list, { path, query, sorting: order.sorts, paginator, context });
    },
  };
}

export function urlOf(path: string, query: QueryString): string {
  const text = query.toString();
  return text === '' && path !== '' ? path : `${path}?${text}`;
}
