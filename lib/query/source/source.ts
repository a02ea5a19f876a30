import type { Contract } from '../fields/contract';
import type { ListQuery } from '../list-query';
import type { Page } from '../paging/page';
import type { Aggregates, Aggregation } from '../rows/aggregation';

/** @internal A symbol, since the app's own sources may have members of any name. */
export const FIND_MISMATCHES = Symbol('apivalk mismatches');

/** Something in a DTO that its source cannot serve. Unless it is `certain`, requests may never meet it. */
export interface Mismatch {
  readonly message: string;
  readonly certain: boolean;
  /** It stops the boot. */
  readonly error?: Error;
}

/** What a resource's route does with its source. */
export type SourceUse = 'read' | 'create' | 'change';

export type FindMismatches = (contract: Contract, use: SourceUse) => Mismatch[];

export interface BatchOptions {
  /** Rows in each page. @default 1000 */
  readonly size?: number;
  /** Gives each page its own transaction, committed when the loop asks for the next page. @default false */
  readonly transaction?: boolean;
  /** Also locks the page's rows, and reads them again under the lock. It implies `transaction`. @default false */
  readonly lock?: boolean;
  /** The `cursor` of a batch of the same query, to go on after it. @default the start */
  readonly after?: string | null | undefined;
}

/** One page of batch work. */
export interface Batch<T, Handle> {
  readonly data: readonly T[];
  /** The place after this page, for the option `after`. The package's own sources always tell it. */
  readonly cursor?: string;
  /** What runs your own statements in the page's transaction: an `EntityManager`, or an `execute` function. */
  readonly handle: Handle;
  /** The source, bound to the page's transaction. */
  readonly source: Source<Handle>;
  /** Commits now. Leaving the loop in any other way rolls the page back, since `break` and `throw` look alike to it. */
  commit(): Promise<void>;
}

/** Runs queries on rows. */
export interface Source<Handle = unknown> {
  list<T>(query: ListQuery<T>): Promise<Page<T>>;

  /** Computes over all the rows that the query matches, whatever its page. */
  aggregate<T, const Asked extends Aggregation<T>>(
    query: ListQuery<T>,
    aggregation: Asked,
  ): Promise<Aggregates<T, Asked>>;

  /**
   * Walks all the rows that the query matches, by keyset, holding one page at a time.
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
