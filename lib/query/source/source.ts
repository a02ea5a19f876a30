import type { Contract } from '../fields/contract';
import type { ListQuery } from '../list-query';
import type { Page } from '../paging/page';
import type { Aggregates, Aggregation } from '../rows/aggregation';

/** @internal A symbol, since the app's own sources may have members of any name. */
export const FIND_MISMATCHES = Symbol('apivalk mismatches');

/** Something in a DTO that its source cannot serve. */
export interface Mismatch {
  /** What does not match. */
  readonly message: string;
  /** Whether requests are sure to run into the mismatch. */
  readonly certain: boolean;
  /** If set, the app fails to start with this error. */
  readonly error?: Error;
}

/** What a resource's route does with its source. */
export type SourceUse = 'read' | 'create' | 'change';

export type FindMismatches = (contract: Contract, use: SourceUse) => Mismatch[];

/** The options of `source.pages`. */
export interface BatchOptions {
  /** Rows in each page. @default 1000 */
  readonly size?: number;
  /** Gives each page its own transaction, committed when the loop asks for the next page. @default false */
  readonly transaction?: boolean;
  /** Also locks the page's rows, and reads them again under the lock. It implies `transaction`. @default false */
  readonly lock?: boolean;
  /** Resumes after the batch that had this `cursor`, in the same query. @default the start */
  readonly after?: string | null | undefined;
}

/** One page of rows from `source.pages`. */
export interface Batch<T, Handle> {
  /** The rows of this page. */
  readonly data: readonly T[];
  /** Pass this as the option `after` to resume after this page. The built-in sources always set it. */
  readonly cursor?: string;
  /**
   * Runs your own statements in the page's transaction: an `EntityManager`, an ORM's client or an `execute` function.
   */
  readonly handle: Handle;
  /** The source, bound to the page's transaction. */
  readonly source: Source<Handle>;
  /**
   * Commits the page now. Call it before a `break`: leaving the loop early rolls the page back, because an iterator
   * cannot tell `break` from `throw`.
   */
  commit(): Promise<void>;
}

/**
 * Runs list queries on a data store. Create one with `fromTypeOrm`, `fromPrisma`, `fromDrizzle`, `fromSql`, `fromArray`
 * or `defineSource`.
 */
export interface Source<Handle = unknown> {
  /** Fetches the page that the query asks for. */
  list<T>(query: ListQuery<T>): Promise<Page<T>>;

  /** Computes aggregates over all rows that match the query, whatever its page. */
  aggregate<T, const Asked extends Aggregation<T>>(
    query: ListQuery<T>,
    aggregation: Asked,
  ): Promise<Aggregates<T, Asked>>;

  /**
   * Iterates over all rows that match the query, with keyset pagination. Only one page is in memory at a time.
   *
   * @example
   * ```ts
   * for await (const { data } of source.pages(query, { size: 500 })) await send(data);
   * ```
   */
  pages<T>(query: ListQuery<T>, options?: BatchOptions): AsyncIterable<Batch<T, Handle>>;

  /** @internal For a source that knows its schema. */
  readonly [FIND_MISMATCHES]?: FindMismatches | undefined;
}
