import type { Class } from '../../query/contract';
import type { ListOptions } from '../../syntaxes/list-options';

export interface ListRouteOptions<T = Record<string, unknown>> extends ListOptions<T> {
  /** Runs the handler even with bad input, without the faulty parts, as a page with a filter form needs. @default false */
  readonly lenient?: boolean;
}

/** What `@List` records on a handler, under `LIST`. */
export interface ListDeclaration {
  readonly dto: Class;
  readonly options: ListRouteOptions;
}

export const LIST = 'apivalk:list';
