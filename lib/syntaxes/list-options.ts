import type { Operator } from '../query/conditions/operators';
import type { Limits } from '../query/limits/limits';
import type { PaginateOptions } from '../query/paging/paginate-options';
import type { Aggregation } from '../query/rows/aggregation';
import type { Syntax } from './syntax';

/** What the module and a single list can both set. */
export interface SharedListOptions {
  /** The URL format. @default nativeSyntax() */
  readonly syntax?: Syntax;
  /** Refuses unknown parameters instead of ignoring them. @default false */
  readonly strict?: boolean;
  /** Parameters that are not the list's, such as a handler's own `@Query()`. They are never read, even when `strict`. */
  readonly ignore?: readonly string[];
  /** The IANA zone of datetimes that come without an offset. @default 'UTC' */
  readonly timezone?: string;
  readonly limits?: Partial<Limits>;
  /** Milliseconds after which a read is cancelled, and the request gets a 503. @default none */
  readonly statementTimeout?: number;
  /** Lets PostgreSQL keep our statements under a name, which saves it parsing and planning them again. @default false */
  readonly prepare?: boolean;
}

export interface ModuleListOptions extends SharedListOptions {
  /** The defaults that `@Paginate` overrides. */
  readonly pagination?: PaginateOptions;
  /** Signs cursors. In a list the first signs and all verify, which allows rotation. @default unsigned */
  readonly cursorSecret?: string | readonly string[];
  /** Operators of your own. Providers with `@FilterOperator()` join them. */
  readonly operators?: readonly Operator[];
}

/** The keys of a page's body in the native syntax. */
export interface Envelope {
  /** The key of the rows. @default 'data' */
  readonly many?: string;
  /** A key for the total, which then takes the place of `pagination`. */
  readonly total?: string;
}

/** The options of one list. They win over `@Paginate` and the module's. */
export interface BaseListOptions<T = Record<string, unknown>> extends SharedListOptions, PaginateOptions {
  /** Aggregates of all matching rows, sent and documented with every page. */
  readonly aggregates?: Aggregation<T>;
  readonly envelope?: Envelope | undefined;
}
