import { DeclarationError, type Issue } from '../../query/errors/errors';
import { isSent } from '../../query/fields/field-path';
import { Invalid } from '../../query/values/invalid';
import { defineSyntax } from '../define-syntax';
import type { QueryString } from '../query-string';
import type { ListDefinition, Syntax } from '../syntax';
import type { Terms } from '../terms';
import { describePaginated } from './nestjs-paginate/describe-paginated';
import { parseFilterExpression } from './nestjs-paginate/parse-filter-expression';
import { readColumns } from './nestjs-paginate/read-columns';
import { selectedPaths } from './nestjs-paginate/selected-paths';
import { countsOnly, writePaginated } from './nestjs-paginate/write-paginated';
import { badRequest } from './parsing/bad-request';
import { malformed } from './parsing/malformed';

/** The options of `nestjsPaginateSyntax`. They mean the same as the options of these names in nestjs-paginate. */
export interface NestjsPaginateOptions {
  /** Looks for each word of `search` on its own, rather than for the whole text. @default false */
  readonly multiWordSearch?: boolean;
  /** What the body's links start with, such as `https://api.example.com`. @default the request's protocol and host */
  readonly origin?: string;
  /** Starts the body's links at the path. @default false */
  readonly relativePath?: boolean;
}

const own = ['page', 'limit', 'sortBy', 'search', 'searchBy', 'select', 'filter'];

/** The URLs and bodies of nestjs-paginate 14 and 15: `?filter.age=$gte:3&sortBy=name:ASC&page=2&limit=5`. */
export function nestjsPaginateSyntax({ multiWordSearch, origin, relativePath }: NestjsPaginateOptions = {}): Syntax {
  if (origin && !URL.canParse(origin)) {
    throw new DeclarationError('nestjsPaginateSyntax', `the origin "${origin}" is no URL`, 'Start it with https://');
  }
  return defineSyntax({
    native: {
      page: false,
      offset: false,
      limit: false,
      order_by: false,
      search: false,
      fields: false,
      facets: 'facets',
    },
    owns: (name) => own.includes(name) || name.startsWith('filter.'),
    read: (query, list) => read(query.flattened(), list, multiWordSearch ?? false),
    link(query, change) {
      if ('paging' in change) {
        const { page, cursor, limit } = change.paging;
        return query.with(Object.entries({ page, limit, cursor }));
      }
      const sortBy = change.sorts.map(({ field, direction }) => `${field}:${direction.toUpperCase()}`);
      return query.flattened().with(Object.entries({ page: undefined, sortBy }));
    },
    write: (page, list, request) =>
      writePaginated(page, list, { ...request, query: request.query.flattened() }, relativePath ? '' : origin),
    describe: describePaginated,
    error: badRequest,
  });
}

function read(query: QueryString, list: ListDefinition, multiWordSearch: boolean): Terms {
  const issues: Issue[] = [];
  for (const { name } of query) if (/^\w+\[/.test(name)) issues.push(malformed(name, 'a name without brackets'));

  const filters = readColumns(query, list, issues);
  for (const text of query.all('filter')) {
    const term = parseFilterExpression(text, list, issues);
    if (term instanceof Invalid) issues.push(term.at('filter'));
    else filters.push(term);
  }
  const sorts = query.all('sortBy').map((item) => {
    const [field = '', ...direction] = item.split(':');
    return { field: field.replace(/[()]/g, ''), direction: direction.join(':') };
  });
  const search = query.get('search') ?? '';
  const words = (multiWordSearch ? search.split(' ') : [search]).filter((word) => word !== '');
  const select = selectedPaths(query, list);
  const ids = list.contract.id.filter((field) => isSent(field, 'list')).map(({ name }) => name);
  const page = { property: 'page', value: query.get('page')?.trim() || '1', clamp: true };

  return {
    filters,
    issues,
    order: { property: 'sortBy', value: sorts },
    search: { property: 'search', value: words },
    searchIn: { property: 'searchBy', value: query.all('searchBy') },
    fields: select.length > 0 ? { property: 'select', value: [...ids, ...select] } : undefined,
    page: list.settings.strategy === 'cursor' ? undefined : page,
    limit: { property: 'limit', value: countsOnly(query) ? '1' : (query.get('limit') ?? ''), clamp: true },
  };
}
