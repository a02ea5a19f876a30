import { canonical } from '../../query/in-memory/read-row';
import type { ListQuery } from '../../query/list-query';
import { checkPosition } from '../../query/paging/cursor';
import { reversed } from '../../query/paging/order';
import { Page } from '../../query/paging/page';
import type { PageContent } from '../../query/paging/page-content';
import type { Position } from '../../query/paging/paginator';
import {
  planAggregation,
  toAggregates,
  type Aggregates,
  type Aggregation,
  type AggregationPlan,
} from '../../query/rows/aggregation';
import type { Row } from '../../query/rows/row';
import type { Batch, BatchOptions } from '../../query/source/source';
import { batches, type Batchable } from '../batches';
import { withParents } from '../references';
import { checkGroupCount, ResponseBudget } from '../response-budget';
import { Transaction } from '../transaction';
import { isShortened, withWholePosition } from '../whole-position';
import { aggregateRows } from './aggregate-rows';
import type { ArrayOptions } from './array-options';
import { ArrayQuery, compareKeys, type Keyed } from './array-query';
import { arrayReferences } from './array-references';
import { Draft } from './write/draft';

export class ArraySource implements Batchable<undefined> {
  readonly handle = undefined;

  constructor(
    private readonly rows: readonly object[],
    private readonly options: ArrayOptions,
    private readonly bound?: Transaction<Draft>,
  ) {}

  async list<T>(typed: ListQuery<T>): Promise<Page<T>> {
    let query = typed as ListQuery<unknown>;
    if (isShortened(query))
      query = await withWholePosition(query, this, (probe, at) =>
        Promise.resolve(this.step(() => this.positionLike(probe, at))),
      );
    return new Page(typed, this.step(() => this.find(query)) as PageContent<T>);
  }

  reader<T>(query: ListQuery<T>): ArrayQuery {
    return new ArrayQuery(query as ListQuery<unknown>, this.options);
  }

  /** Runs work on the rows as the caller's transaction has left them. */
  private step<Result>(work: () => Result): Result {
    const draft = Draft.around(this.bound)?.session;
    return draft ? draft.step(work) : work();
  }

  /** The position of the row that has the id of another position. */
  private positionLike(query: ListQuery<unknown>, position: Position): Position | undefined {
    const { order, contract } = query.state;
    const reader = this.reader(query);
    const isId = order.keys.map(({ relations, field }) => relations.length === 0 && contract.id.includes(field));
    const positions = reader.sort(this.matching(query, reader), order.keys).map(positionOf);
    return positions.find((other) => other.every((value, at) => !isId[at] || value === position[at]));
  }

  private find(query: ListQuery<unknown>): PageContent<Row> {
    const { order, paginator, selection, settings, aggregation } = query.state;
    const reader = this.reader(query);
    const { position, backward = false } = paginator.strategy === 'cursor' ? paginator : {};
    const keys = backward ? reversed(order.keys) : order.keys;
    reader.admit(keys.flatMap((key) => key.relations));

    const matching = this.matching(query, reader);
    let sorted = reader.sort(matching, keys);
    if (position) {
      checkPosition(
        position,
        keys.map(({ field }) => field),
        settings.parameters.cursor || 'cursor',
      );
      const after = keys.map(({ field }, at) => (position[at] === null ? null : canonical(field, position[at]!)));
      sorted = sorted.filter((keyed) => compareKeys(keys, keyed.keys, after) > 0);
    }

    const end = paginator.offset + paginator.limit;
    const found = sorted.slice(paginator.offset, end);
    if (backward) found.reverse();
    const shape = reader.shaper(selection, new ResponseBudget(settings), found.length > 1 ? 'limit' : undefined);
    return {
      data: found.map(({ row }) => shape(row)),
      more: sorted.length > end,
      total: settings.count === 'none' ? undefined : matching.length,
      edges: found[0] && [positionOf(found[0]), positionOf(found.at(-1)!)],
      aggregates: aggregation && aggregate(query, reader, matching, aggregation),
    };
  }

  // eslint-disable-next-line @typescript-eslint/require-await -- errors must reject, as on every other source
  async aggregate<T, const Asked extends Aggregation<T>>(
    query: ListQuery<T>,
    asked: Asked,
  ): Promise<Aggregates<T, Asked>> {
    const reader = this.reader(query);
    const plan = planAggregation(query.state.contract, asked as Aggregation);
    return this.step(() => aggregate(query, reader, this.matching(query, reader), plan)) as Aggregates<T, Asked>;
  }

  pages<T>(query: ListQuery<T>, options?: BatchOptions): AsyncIterable<Batch<T, undefined>> {
    return batches(this, query, options);
  }

  /** Batches over an array have nothing to roll back or lock. */
  transaction<Result>(work: (bound: this) => Promise<Result>): Promise<Result> {
    return work(this);
  }

  async listForLock<T>(query: ListQuery<T>) {
    const page = await this.list(query);
    return { page, relock: () => Promise.resolve(page.data) };
  }

  matching<T>(query: ListQuery<T>, reader: ArrayQuery): object[] {
    const { softDelete } = this.options;
    const { deleted, parentFields, contract } = query.state;
    const test = reader.test(
      parentFields ? withParents(query, arrayReferences(contract, this.options)) : query.condition,
    );
    if (deleted === 'include') return this.rows.filter(test);
    if (softDelete === undefined) return deleted === 'only' ? [] : this.rows.filter(test);
    return this.rows.filter((row) => Boolean((row as Row)[softDelete]) === (deleted === 'only') && test(row));
  }
}

function aggregate<T>(
  query: ListQuery<T>,
  reader: ArrayQuery,
  rows: readonly object[],
  plan: AggregationPlan,
): unknown {
  const groups = aggregateRows(reader, rows, plan);
  checkGroupCount(groups.length, query.state.settings);
  return toAggregates(plan, groups);
}

function positionOf({ keys }: Keyed): Position {
  return keys.map((key) => (key === null ? null : String(key)));
}
