import { DeclarationError, RequestError } from '../query/errors/errors';
import type { ListQuery } from '../query/list-query';
import { Page } from '../query/paging/page';
import type { Position } from '../query/paging/paginator';
import { BatchQuery, isSameOrder, type Bookmark } from './batch-query';

type Query = ListQuery<unknown>;

/** Runs the app's handler with a query. */
export type ListHandler = (query: Query) => Promise<unknown>;

/** How quickly batches grow again after one was too large. */
const GROWTH = 1.25;

/**
 * Reads all of a query's rows through the app's handler, with keyset pagination, and checks each page that it returns.
 */
export class Walk {
  private size: number;
  private bookmark: Bookmark | undefined;
  private readonly visited = new Set<string>();

  /** @param label names the handler in errors. */
  constructor(
    private readonly query: Query,
    private readonly handler: ListHandler,
    private readonly options: { readonly maxRows: number; readonly batchSize: number; readonly parameter: string },
    private readonly label: string,
  ) {
    this.size = options.batchSize;
  }

  /** Yields at least one page. It throws if the export would end early or repeat rows. */
  async *pages(): AsyncGenerator<Page<unknown>, void> {
    const { maxRows, batchSize } = this.options;
    let page = await this.read(maxRows < Infinity);
    const { total } = page;
    if (maxRows < Infinity && total === undefined && page.hasMore)
      throw this.mistake('its page has no total to hold against maxRows', 'Give Page.of the total, or set no limit');
    this.checkLimit(total ?? 0);
    if (!page.hasMore && page.sent.length < (total ?? 0))
      throw this.mistake(
        `its page has ${page.sent.length} of ${total} rows, but says that none follow`,
        'Return as many rows as query.paginator.limit, or give Page.of hasMore',
      );

    for (let rows = page.sent.length; ; rows += page.sent.length) {
      // Rows may have been added since they were counted.
      this.checkLimit(rows);
      if (page.hasMore || this.bookmark) this.checkPlace(page);
      // A handler that drops some of a batch's rows also gives a short page.
      const isGuessedEnd = !page.hasMore && page.hasMoreIsGuessed;
      if (isGuessedEnd && total === undefined)
        throw this.mistake('its page does not say whether rows follow', 'Give Page.of hasMore');
      if ((isGuessedEnd || page.sent.length === 0) && rows < (total ?? 0)) await this.checkRestIsGone(rows);
      this.advance(page);
      yield page;
      if (!page.hasMore) return;
      this.size = Math.min(batchSize, Math.ceil(this.size * GROWTH));
      page = await this.read(false);
    }
  }

  /** Reads one batch. If it exceeds the limits on response size or included rows, it is retried at half the size. */
  private async read(counted: boolean): Promise<Page<unknown>> {
    const { query, size, bookmark } = this;
    const settings = { ...query.state.settings, maxLimit: size, count: counted ? 'exact' : 'none' } as const;
    const rowsOnly = query.with({ settings, aggregation: undefined, facets: undefined });
    try {
      const page = await this.handler(BatchQuery.at(rowsOnly, size, bookmark));
      if (page instanceof Page) return page as Page<unknown>;
    } catch (error) {
      const isTooLarge = error instanceof RequestError && error.issues.some(({ code }) => code === 'limit_exceeded');
      if (!isTooLarge || size === 1) throw error;
      this.size = Math.ceil(size / 2);
      return this.read(counted);
    }
    throw this.mistake('it returned no Page', 'Return the page of a source, page.map(…) or Page.of(query, rows)');
  }

  private checkLimit(rows: number): void {
    const { maxRows, parameter } = this.options;
    if (rows <= maxRows) return;
    const message = `The export exceeds the limit of ${maxRows} rows; narrow it with filters`;
    throw RequestError.invalid({ property: parameter, code: 'limit_exceeded', message });
  }

  private checkPlace({ query: { paginator, state } }: Page<unknown>): void {
    const { bookmark, size } = this;
    if (bookmark && !isSameOrder(bookmark.order, state.order))
      throw this.mistake('its order changed between two batches', 'Sort every batch in the same way');
    const isInPlace =
      paginator.strategy === 'cursor' && !paginator.backward && paginator.position === bookmark?.position;
    if (!isInPlace || paginator.limit !== size)
      throw this.mistake(
        'its page is not the batch that was asked for',
        'List the query that it is given, without paginate(). For smaller batches, set batchSize',
      );
  }

  private advance(page: Page<unknown>): void {
    const { order } = page.query.state;
    const following = page.following?.paginator;
    if (!following) return;
    const { position } = following as { position?: Position };
    const key = JSON.stringify(position);
    // The last key is the id.
    if (position?.at(-1) == null || this.visited.has(key)) throw this.lostPlace();
    this.visited.add(key);
    this.bookmark = { order, position };
  }

  /**
   * Checks a batch that is shorter than the total promised. Either rows were deleted, which is fine, or the bookmark is
   * wrong.
   */
  private async checkRestIsGone(rows: number): Promise<void> {
    if (((await this.read(true)).total ?? 0) > rows) throw this.lostPlace();
  }

  private lostPlace(): DeclarationError {
    return this.mistake(
      'its pages do not lead on from one another',
      'Use page.map(…), or give Page.of the rows after query.paginator.position, with their id and sort fields',
    );
  }

  private mistake(problem: string, fix: string): DeclarationError {
    return new DeclarationError(this.label, `it cannot be exported, because ${problem}`, fix);
  }
}
