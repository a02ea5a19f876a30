import type { Class } from '../query/fields/contract';
import type { BaseListOptions } from '../syntaxes/list-options';

export interface ListOptions<T = Record<string, unknown>> extends BaseListOptions<T> {
  /** Runs the handler even with bad input, without the faulty parts, as a page with a filter form needs. @default false */
  readonly lenient?: boolean;
}

/** What `@List` records on a handler, under `LIST`. */
export interface ListDeclaration {
  readonly dto: Class;
  readonly options: ListOptions;
}

export const LIST = 'apivalk:list';
