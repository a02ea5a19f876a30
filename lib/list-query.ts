import type { RequestContext } from './query/access/request-context';
import { RequestError } from './query/errors/errors';
import type { Class, Filter } from './query/fields/contract';
import type { ListQuery as Query } from './query/list-query';
import { defineList } from './syntaxes/define-list';
import type { BaseListOptions, ModuleListOptions } from './syntaxes/list-options';
import { readQuery } from './syntaxes/read-query';

/** Outside a request the module's options do not apply, so a query takes its own. */
export interface ListQueryOptions<T> extends BaseListOptions<T>, Pick<ModuleListOptions, 'cursorSecret' | 'operators'> {
  /** Whom row scopes and guarded relations see as the caller. */
  readonly context?: RequestContext;
}

export type ListQuery<T> = Query<T>;

// These need the decorators and a syntax, of which the query itself knows nothing.
export const ListQuery = {
  /**
   * A query for all rows, at its first page.
   *
   * @example
   * ```ts
   * ListQuery.for(AnimalDto).where({ name: optional(input.name) });
   * ```
   */
  for<T>(dto: Class<T>, options?: ListQueryOptions<NoInfer<T>>): ListQuery<T> {
    // Required filters bind clients, not code.
    return read(dto, '', options, []);
  },

  /**
   * The query that a client gets with this query string, or this path and query. Bad input throws a `RequestError`.
   *
   * @example
   * ```ts
   * ListQuery.parse(AnimalDto, 'status=active&order_by=-name');
   * ```
   */
  parse<T>(dto: Class<T>, url: string, options?: ListQueryOptions<NoInfer<T>>): ListQuery<T> {
    return read(dto, url, options);
  },
};

function read<T>(
  dto: Class<T>,
  url: string,
  { context, cursorSecret, operators, ...options }: ListQueryOptions<T> = {},
  required?: readonly Filter[],
): ListQuery<T> {
  // A job may want pages of any size.
  const list = defineList(dto, { cursorSecret, operators, limits: { responseBytes: Infinity } }, [
    options as BaseListOptions,
  ]);
  const query = readQuery<T>(list, /^[/?]/.test(url) ? url : `?${url}`, context, required);
  if (query.state.issues.length > 0) throw RequestError.invalid(...query.state.issues);
  return query;
}
