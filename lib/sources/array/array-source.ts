import { canonical } from '../../query/in-memory/read-row';
import type { ListQuery } from '../../query/list-query';
import { checkPosition } from '../../query/paging/cursor';
import { reversed } from '../../query/paging/order';
import { Page } from '../../query/paging/page';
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
import { checkGroupCount, IncludedRows } from '../included-rows';
import { aggregateRows } from './aggregate-rows';
import { ArrayQuery, compareKeys, type Keyed } from './array-query';

export class ArraySource implements Batchable<undefined> {
  readonly handle = undefined;

  constructor(
    private readonly rows: readonly object[],
    private readonly softDelete: string | undefined,
  ) {}

  // eslint-disable-next-line @typescript-eslint/require-await -- faults must reject, as on every other source
  async list<T>(query: ListQuery<T>): Promise<Page<T>> {
    const { order, paginator, selection, settings, aggregation } = query.state;
    const reader = new ArrayQuery(query as ListQuery<unknown>);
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
    const shape = reader.shaper(selection, new IncludedRows(settings));
    return new Page(query, {
      data: found.map(({ row }) => shape(row) as T),
      more: sorted.length > end,
      total: settings.count === 'none' ? undefined : matching.length,
      edges: found[0] && [positionOf(found[0]), positionOf(found.at(-1)!)],
      aggregates: aggregation && aggregate(query, reader, matching, aggregation),
    });
  }

  // eslint-disable-next-line @typescript-eslint/require-await -- as above
  async aggregate<T, const Asked extends Aggregation<T>>(
    query: ListQuery<T>,
    asked: Asked,
  ): Promise<Aggregates<T, Asked>> {
    const reader = new ArrayQuery(query as ListQuery<unknown>);
    const plan = planAggregation(query.state.contract, asked as Aggregation);
    return aggregate(query, reader, this.matching(query, reader), plan) as Aggregates<T, Asked>;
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
    const { softDelete } = this;
    const { deleted } = query.state;
    const test = reader.test(query.condition);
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
