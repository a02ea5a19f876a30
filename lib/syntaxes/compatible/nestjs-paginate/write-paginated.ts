import type { RequestContext } from '../../../query/access/request-context';
import { nameOf } from '../../../query/fields/field-path';
import type { Page } from '../../../query/paging/page';
import { searchPathsFor } from '../../check/check-search';
import { QueryString } from '../../query-string';
import type { AnsweredRequest, ListDefinition, Syntax } from '../../syntax';
import { columnValues } from './read-columns';
import { selectedPaths } from './selected-paths';

/** `limit=0` asks for the total and no rows. */
export function countsOnly(query: QueryString): boolean {
  return query.get('limit') === '0';
}

export function writePaginated(
  page: Page<unknown>,
  list: ListDefinition,
  request: AnsweredRequest,
  origin = originOf(request.context),
): ReturnType<Syntax['write']> {
  const { path, sorting, paginator } = request;
  // Ignored parameters have no effect on the response, but stay in the links.
  const query = request.query.without((name) => list.settings.ignore.includes(name));
  const counting = countsOnly(query);
  const sorts = sorting.length > 0 ? sorting : list.contract.id.map(({ name }) => ({ field: name, direction: 'asc' }));
  const sortBy = sorts.map(({ field, direction }) => [field, direction.toUpperCase()]);
  const select = selectedPaths(query, list);
  const meta = { sortBy, ...echo(list, query, request.context), select: select.length > 0 ? select : undefined };

  // Links spell out the default order too, unless it is one that clients may not ask for.
  const standard = sortBy.every(([field]) => list.contract.sorts.has(field!))
    ? sortBy.map((pair) => pair.join(':'))
    : [];
  const order = query.get('sortBy') ? query.all('sortBy') : standard;
  const rewritten = ['page', 'limit', 'sortBy', 'select', 'cursor'].filter(
    (name) => !list.settings.ignore.includes(name),
  );
  const rest = request.query.without((name) => rewritten.includes(name)).toString();
  const selection = QueryString.parse('')
    .with([['select', meta.select?.join(',')]])
    .toString();
  function link(number: number | undefined, cursor?: string): string {
    const place = QueryString.parse('').with(
      Object.entries({ page: number, limit: counting ? 0 : page.limit, sortBy: order }),
    );
    const parts = [place.toString(), rest, selection, cursor && `cursor=${cursor}`];
    return `${origin}${path}?${parts.filter(Boolean).join('&')}`;
  }

  const data = counting ? [] : withoutUnselected(page.data, list, select);
  const { aggregates, facets } = page;
  if (paginator.strategy === 'cursor') {
    const to = (cursor: string | null) => (cursor === null || counting ? undefined : link(undefined, cursor));
    const { cursor } = paginator;
    const links = { previous: to(page.previousCursor), current: link(undefined, cursor), next: to(page.nextCursor) };
    const counts = { itemsPerPage: data.length, totalItems: page.total };
    return { body: { data, meta: { ...counts, ...meta, cursor }, links, aggregates, facets }, headers: {} };
  }

  const totalPages = counting ? 1 : page.totalPages;
  const lastPage = page.totalIsEstimate && !counting ? undefined : totalPages;
  const currentPage = Math.max(1, Math.min(page.page, lastPage ?? Infinity));
  const counts = {
    itemsPerPage: counting ? (page.total ?? 0) : page.limit,
    totalItems: page.total,
    currentPage,
    totalPages,
  };
  const links = {
    first: currentPage > 1 ? link(1) : undefined,
    previous: currentPage > 1 ? link(currentPage - 1) : undefined,
    current: link(currentPage),
    next: page.hasMore && !counting ? link(currentPage + 1) : undefined,
    last: lastPage !== undefined && currentPage < lastPage ? link(lastPage) : undefined,
  };
  return { body: { data, meta: { ...counts, ...meta }, links, aggregates, facets }, headers: {} };
}

/** The members of `meta` that repeat the request. */
function echo({ contract }: ListDefinition, query: QueryString, context: RequestContext | undefined) {
  const search = query.get('search');
  const searchable = () => searchPathsFor(contract, context?.identity).map(nameOf);
  const filter = [...columnValues(query)].map(
    ([path, values]) => [path, values.length > 1 ? values : values[0]] as const,
  );
  return {
    search,
    searchBy: search && (query.get('searchBy') ? query.all('searchBy') : searchable()),
    filter: filter.length > 0 ? Object.fromEntries(filter) : undefined,
  };
}

/** `select` also drops the relations that are otherwise always included. */
function withoutUnselected(rows: readonly unknown[], { contract }: ListDefinition, select: readonly string[]) {
  const named = select.map((item) => item.split('.')[0]);
  const dropped = (key: string) => contract.relations.get(key)?.include === 'always' && !named.includes(key);
  if (named.length === 0) return rows;
  return rows.map((row) =>
    typeof row === 'object' && row !== null
      ? Object.fromEntries(Object.entries(row).filter(([key]) => !dropped(key)))
      : row,
  );
}

/** Empty outside a request, and for a `Host` header that is no host. */
function originOf(context: RequestContext | undefined): string {
  const { protocol, headers } = (context?.request ?? {}) as { protocol?: string; headers?: { host?: string } };
  const origin = `${protocol}://${headers?.host ?? ''}`;
  return /^https?:\/\/([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/i.test(origin) ? origin : '';
}
