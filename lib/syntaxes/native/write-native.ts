import type { Page } from '../../query/paging/page';
import type { LinkChange } from '../../query/query-state';
import { linkHeader } from '../link-header';
import { splitBrackets, type QueryString } from '../query-string';
import type { ListDefinition, Syntax } from '../syntax';
import { spellSort } from './native-sorts';

export function writeNative(
  page: Page<unknown>,
  { settings: { keys, envelope } }: ListDefinition,
): ReturnType<Syntax['write']> {
  const { paginator, settings } = page.query.state;
  const pagination: Record<string, unknown> = {};
  if (paginator.strategy === 'page') {
    pagination[keys.page] = paginator.page;
    pagination[keys.page_size] = paginator.limit;
  } else pagination[keys.limit] = paginator.limit;
  if (paginator.strategy === 'offset') pagination[keys.offset] = paginator.offset;
  if (paginator.strategy === 'cursor') {
    pagination[keys.current_cursor] = paginator.cursor ?? null;
    pagination[keys.next_cursor] = page.nextCursor;
    pagination[keys.previous_cursor] = page.previousCursor;
  }
  pagination[keys.has_more] = page.hasMore;
  if (page.total !== undefined) {
    pagination[keys.total] = page.total;
    if (paginator.strategy === 'page') pagination[keys.total_pages] = page.totalPages;
    if (settings.count === 'estimated') pagination[keys.total_is_estimate] = page.totalIsEstimate;
  }

  const body: Record<string, unknown> = {};
  body[envelope.many ?? keys.data] = page.sent;
  body[envelope.total ?? keys.pagination] = envelope.total === undefined ? pagination : page.total;
  if (page.aggregates !== undefined) body[keys.aggregates] = page.aggregates;
  const { facets } = page;
  if (facets) body[keys.facets] = facets;
  return { body, headers: linkHeader(page.links) };
}

export function linkNative(
  query: QueryString,
  change: LinkChange,
  { contract, settings }: ListDefinition,
): QueryString {
  const { parameters, strategy, defaultLimit } = settings;
  const replacing = (...names: (string | false)[]) => query.without((name) => names.includes(splitBrackets(name)[0]));
  if ('sorts' in change) {
    const order = change.sorts.map((sort) => spellSort(contract, sort));
    return replacing(parameters[strategy], parameters.order_by).with([[parameters.order_by, order.join(',')]]);
  }
  const { page, offset, cursor, limit = defaultLimit } = change.paging;
  const name = parameters[page !== undefined ? 'page' : offset !== undefined ? 'offset' : 'cursor'];
  const moved = replacing(parameters[strategy], name);
  // The client's own `limit` stays as it was written. One that was refused or changed by code is put right.
  const sized =
    Number(query.get(parameters.limit) ?? defaultLimit) === limit ? moved : moved.with([[parameters.limit, limit]]);
  return sized.with([[name, page ?? offset ?? cursor]]);
}
