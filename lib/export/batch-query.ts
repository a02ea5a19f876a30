import { nameOf } from '../query/fields/field-path';
import { ListQuery } from '../query/list-query';
import { start } from '../query/paging/move-to';
import type { Order } from '../query/paging/order';
import type { Paginator, Paging, Position } from '../query/paging/paginator';
import type { QueryState } from '../query/query-state';

/** The position that an export has reached. */
export interface Bookmark {
  /** The order that the rows were read in, which may be the handler's own. */
  readonly order: Order;
  readonly position: Position;
}

/**
 * The query for one batch of an export. On an ordinary query `orderBy` returns to the first page, so a handler that
 * sorts would repeat the first batch forever. This query resumes at its bookmark whenever it has the bookmark's order.
 */
export class BatchQuery<T> extends ListQuery<T> {
  private constructor(
    state: QueryState,
    private readonly size: number,
    private readonly bookmark: Bookmark | undefined,
  ) {
    super(state);
  }

  static at<T>(query: ListQuery<T>, size: number, bookmark: Bookmark | undefined): ListQuery<T> {
    return new BatchQuery<T>(query.state, size, bookmark).resumed();
  }

  override orderBy(...sorts: Parameters<ListQuery<T>['orderBy']>): ListQuery<T> {
    const sorted = super.orderBy(...sorts) as BatchQuery<T>;
    return sorted.paginator.limit === this.size ? sorted.resumed() : sorted;
  }

  /**
   * Resumes at the bookmark for `query.orderBy(…).paginate(query.paginator)`, by which a handler keeps its client's
   * page.
   */
  override paginate(paging: Paging): ListQuery<T> {
    return paging.offset === 0 && paging.limit === this.size ? this.resumed() : super.paginate(paging);
  }

  override with(changes: Partial<QueryState>): ListQuery<T> {
    return new BatchQuery({ ...this.state, ...changes }, this.size, this.bookmark);
  }

  private resumed(): ListQuery<T> {
    const { bookmark, size, state } = this;
    const position = bookmark && isSameOrder(bookmark.order, state.order) ? bookmark.position : undefined;
    return this.with({ paginator: { ...start('cursor', size), position } as Paginator });
  }
}

export function isSameOrder(a: Order, b: Order): boolean {
  const text = ({ keys }: Order) => JSON.stringify(keys.map((key) => [nameOf(key), key.descending, key.nullsFirst]));
  return text(a) === text(b);
}
