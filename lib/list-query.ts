import type { RequestContext } from './query/access/request-context';
import { RequestError } from './query/errors/errors';
import type { Class, Filter } from './query/fields/contract';
import type { ListQuery as Query } from './query/list-query';
import { defineList } from './syntaxes/define-list';
import type { BaseListOptions, ModuleListOptions } from './syntaxes/list-options';
import { readQuery } from './syntaxes/read-query';

/** The options of `ListQuery.for` and `ListQuery.parse`, to which the module's options do not apply. */
export interface ListQueryOptions<T> extends BaseListOptions<T>, Pick<ModuleListOptions, 'cursorSecret' | 'operators'> {
  /** The caller for whom row scopes and access rules are evaluated. */
  readonly context?: RequestContext;
}

/** A validated list request: filters, sorting, pagination and includes. Each method returns a new query. */
export type ListQuery<T> = Query<T>;

// These factories live outside the class, because they need the decorators and a syntax, which the class does not know.
export const ListQuery = {
  /**
   * Creates a query for the first page of all rows.
   *
   * @example
   * ```ts
   * ListQuery.for(AnimalDto).where({ name: optional(input.name) });
   * ```
   */
  for<T>(dto: Class<T>, options?: ListQueryOptions<NoInfer<T>>): ListQuery<T> {
    // Required filters apply to clients, not to code.
    return read(dto, '', options, []);
  },

  /**
   * Parses a query string, or a path with one, as if a client had sent it. Bad input throws a `RequestError`.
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
