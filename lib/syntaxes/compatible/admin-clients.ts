import type { Page } from '../../query/paging/page';
import type { Paging } from '../../query/paging/paginator';
import { Invalid } from '../../query/values/invalid';
import { defineSyntax, type SyntaxParts } from '../define-syntax';
import { linkHeader } from '../link-header';
import { splitBrackets } from '../query-string';
import type { ListDefinition, Syntax, SyntaxDescription } from '../syntax';
import type { Terms } from '../terms';

/** The admin formats page and sort in their own way. */
export const adminNative: SyntaxParts['native'] = {
  page: false,
  offset: false,
  cursor: false,
  limit: false,
  order_by: false,
};

/** A syntax whose pages are bare arrays. It refuses a request for facets, since an array has no place for them. */
export function defineBareSyntax(parts: SyntaxParts): Syntax {
  const syntax = defineSyntax(parts);
  return {
    ...syntax,
    read(query, list) {
      const name = list.settings.parameters.facets;
      const isFilter = !parts.owns && name !== false && list.contract.filters.get(name)?.hidden === false;
      if (name === false || isFilter || query.flattened().get(name) === undefined) return syntax.read(query, list);
      const terms = syntax.read(
        query.without((other) => splitBrackets(other)[0] === name),
        list,
      );
      const issue = new Invalid('not_supported', 'cannot be sent beside a bare array of rows').at(name);
      return { ...terms, issues: [...(terms.issues ?? []), issue] };
    },
  };
}

export const bareRecord: NonNullable<Syntax['record']> = { write: (record) => record, describe: (record) => record };

/**
 * Reads a range of rows. A request that filters by `ids` ids may get that many rows in one page, even above `maxLimit`.
 */
export function readRange(
  { settings }: ListDefinition,
  start: Terms['offset'] & object,
  end: Terms['end'],
  ids: number,
): Terms {
  const rows = Math.min(ids, settings.limits.listItems);
  const max = Math.max(rows, settings.maxLimit);
  if (end) return { offset: start, end: { ...end, max } };
  return { offset: start, limit: { property: 'id', value: String(Math.max(rows, settings.defaultLimit)), max } };
}

/** The first row of a page and the one after its last. */
export function rangeOf({ settings }: ListDefinition, paging: Paging): [start: number, end: number] {
  const { limit = settings.defaultLimit, page = 1, offset = (page - 1) * limit } = paging;
  return [offset, offset + limit];
}

/**
 * These clients cannot page without a total. If none is counted, the smallest possible total lets them reach the next
 * page.
 */
export function totalOf(page: Page<unknown>): number {
  return page.total ?? page.offset + page.data.length + Number(page.hasMore);
}

/** A bare array, and a header that scripts on another origin may read. */
export function writeBare(page: Page<unknown>, header: string, value: string): ReturnType<Syntax['write']> {
  return {
    body: page.data,
    headers: { [header]: value, 'Access-Control-Expose-Headers': header, ...linkHeader(page.links) },
  };
}

export function describeBare(header: string, description: string, type: string): Omit<SyntaxDescription, 'parameters'> {
  return {
    page: (row) => ({ type: 'array', items: row }),
    headers: {
      [header]: { description, schema: { type } },
      Link: { description: 'The first, previous, next and last page.', schema: { type: 'string' } },
    },
  };
}
