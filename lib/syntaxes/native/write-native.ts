import type { Page } from '../../query/page';
import type { BodyKey } from '../../query/paging/paginate-options';
import type { LinkChange } from '../../query/query-state';
import { linkHeader } from '../link-header';
import type { ListDefinition } from '../list-definition';
import { splitBrackets, type QueryString } from '../query-string';
import type { Syntax } from '../syntax';

export function writeNative(page: Page<unknown>, { settings: { keys } }: ListDefinition): ReturnType<Syntax['write']> {
  const pagination: Record<string, unknown> = {};
  const values = { ...placeOf(page), has_more: page.hasMore, total: page.total, ...totalsOf(page) };
  for (const [key, value] of Object.entries(values)) if (value !== undefined) pagination[keys[key as BodyKey]] = value;

  const body = { [keys.data]: page.data, [keys.pagination]: pagination };
  if (page.aggregates !== undefined) body[keys.aggregates] = page.aggregates as typeof pagination;
  return { body, headers: linkHeader(page.links) };
}

function placeOf(page: Page<unknown>): Partial<Record<BodyKey, unknown>> {
  const { paginator } = page.query;
  switch (paginator.strategy) {
    case 'page':
      return { page: paginator.page, page_size: paginator.limit };
    case 'offset':
      return { limit: paginator.limit, offset: paginator.offset };
    case 'cursor':
      return {
        limit: paginator.limit,
        current_cursor: paginator.cursor ?? null,
        next_cursor: page.nextCursor,
        previous_cursor: page.previousCursor,
      };
  }
}

function totalsOf(page: Page<unknown>): Partial<Record<BodyKey, unknown>> {
  const estimating = page.query.state.settings.count === 'estimated' && page.total !== undefined;
  return {
    total_pages: page.query.paginator.strategy === 'page' ? page.totalPages : undefined,
    total_is_estimate: estimating ? page.totalIsEstimate : undefined,
  };
}

export function linkNative(query: QueryString, change: LinkChange, { settings }: ListDefinition): QueryString {
  const { parameters, strategy, defaultLimit } = settings;
  const replacing = (...names: (string | false)[]) => query.without((name) => names.includes(splitBrackets(name)[0]));
  if ('sorts' in change) {
    const order = change.sorts.map(({ field, direction }) => (direction === 'desc' ? `-${field}` : field));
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
