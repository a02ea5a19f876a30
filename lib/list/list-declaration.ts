import type { Class } from '../query/fields/contract';
import type { PaginateOptions } from '../query/paging/paginate-options';
import { RouteDeclarations } from '../routes/route-declarations';
import type { BaseListOptions } from '../syntaxes/list-options';

/** The options of `@List`. */
export interface ListOptions<T = Record<string, unknown>> extends BaseListOptions<T> {
  /**
   * Runs the handler even on bad input, with the invalid parameters left out. Use it for an HTML page with a filter
   * form.
   * @default false
   */
  readonly lenient?: boolean;
}

export const listDeclarations = new RouteDeclarations<{ readonly dto: Class; readonly options: ListOptions }>('list');

/** `@Paginate` on handlers. On classes it is recorded with the DTOs' decorators. */
export const paginateDeclarations = new RouteDeclarations<PaginateOptions>('paginate');
