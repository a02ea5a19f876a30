import type { Operator } from '../query/conditions/operators';
import type { Limits } from '../query/limits/limits';
import type { PaginateOptions } from '../query/paging/paginate-options';
import type { Aggregation } from '../query/rows/aggregation';
import type { Syntax } from './syntax';

/** The list options that can be set both for the module and for a single list. */
export interface SharedListOptions {
  /** The URL format. @default nativeSyntax() */
  readonly syntax?: Syntax;
  /** Refuses unknown parameters instead of ignoring them. @default false */
  readonly strict?: boolean;
  /** Query parameters that the list never reads or refuses, even when `strict`, such as a handler's own `@Query()`. */
  readonly ignore?: readonly string[];
  /** The IANA zone of datetimes that come without an offset. @default 'UTC' */
  readonly timezone?: string;
  /** Limits on what one request may ask for. */
  readonly limits?: Partial<Limits>;
  /** Milliseconds after which a read is cancelled, and the request gets a 503. @default none */
  readonly statementTimeout?: number;
  /** Uses named prepared statements on PostgreSQL, which saves parsing and planning them again. @default false */
  readonly prepare?: boolean;
}

/** The list options of the whole module. */
export interface ModuleListOptions extends SharedListOptions {
  /** The defaults that `@Paginate` overrides. */
  readonly pagination?: PaginateOptions;
  /**
   * The secret that signs cursors. To rotate it, give an array: the first secret signs, and any of them verifies.
   * @default unsigned
   */
  readonly cursorSecret?: string | readonly string[];
  /** Custom filter operators. Providers with `@FilterOperator()` are added to them. */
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
  /** The keys of the response body. */
  readonly envelope?: Envelope | undefined;
}
