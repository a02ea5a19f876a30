import { subqueryCost } from '../../query/conditions/merge-relations';
import type { Contract } from '../../query/fields/contract';
import type { ListQuery } from '../../query/list-query';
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
import { FIND_MISMATCHES, type Batch, type BatchOptions, type Mismatch } from '../../query/source/source';
import { batches, type Batchable } from '../batches';
import { checkGroupCount, ResponseBudget, sizeOf } from '../response-budget';
import { isShortened, withWholePosition } from '../whole-position';
import { aggregateSelect } from './aggregate-select';
import { ownConditions } from './compile-condition';
import type { Connection } from './connection';
import { attachIncluded, includeByKeys, isCutOff } from './include-select';
import { positionIn } from './keys';
import type { PagePlan } from './page-plan';
import { PageSelect, type FindOptions } from './page-select';
import type { Pending } from './pending';
import { hasKeyAmong, ownKey } from './row-key';
import { Statement, whereClause } from './statement';
import type { TableMapping } from './table-mapping';
import { tableMismatches } from './table-mismatches';
import { TableRef } from './table-ref';
import { translateError } from './translate-error';

/** Below this a planner's figure is too rough, and counting is cheap. */
const ESTIMATE_FROM = 10_000;

const FEW_SUBQUERIES = 3;

type Totals = Pick<PageContent<Row>, 'total' | 'totalIsEstimate'>;

export interface Found {
  readonly content: PageContent<Row>;
  /** With `withIds`, each row's key, to be bound again. */
  readonly ids: readonly Position[];
}

/** Runs queries on one table through a connection. */
export class SqlSource<Handle> implements Batchable<Handle> {
  constructor(
    protected readonly connection: Connection<Handle>,
    protected readonly table: TableMapping,
  ) {}

  get handle(): Handle {
    return this.connection.handle;
  }

  async list<T>(typed: ListQuery<T>): Promise<Page<T>> {
    let query = typed as ListQuery<unknown>;
    if (isShortened(query))
      query = await withWholePosition(
        query,
        this,
        async (probe, at) => (await this.find(probe, { at })).content.edges?.[0],
      );
    return new Page(typed, (await this.find(query, {})).content as PageContent<T>);
  }

  async aggregate<T, const Asked extends Aggregation<T>>(
    query: ListQuery<T>,
    asked: Asked,
  ): Promise<Aggregates<T, Asked>> {
    const plan = planAggregation(query.state.contract, asked as Aggregation);
    return (await this.runAggregation(
      query as ListQuery<unknown>,
      plan,
      this.tableFor(query as ListQuery<unknown>),
    )) as Aggregates<T, Asked>;
  }

  pages<T>(query: ListQuery<T>, options?: BatchOptions): AsyncIterable<Batch<T, Handle>> {
    return batches(this, query, options);
  }

  transaction<Result>(work: (bound: SqlSource<Handle>) => Promise<Result>): Promise<Result> {
    return this.connection.transaction((connection) => work(this.on(connection)), { appCode: 'loop' });
  }

  async listForLock<T>(typed: ListQuery<T>) {
    const query = typed as ListQuery<unknown>;
    const latest = this.connection.inTransaction;
    const { content, ids } = await this.find(query, { withIds: true });
    const relock = async (bound: Batchable<Handle>) => {
      const source = bound as SqlSource<Handle>;
      await source.lock(query, ids);
      const locked = await source.find(query.paginate({ offset: 0 }), { only: ids, latest });
      return new Page(typed, locked.content as PageContent<T>).data;
    };
    return { page: new Page(typed, content as PageContent<T>), relock };
  }

  [FIND_MISMATCHES](contract: Contract): Mismatch[] {
    return tableMismatches(contract, this.table);
  }

  /** The same source on another connection. */
  protected on(connection: Connection<Handle>): SqlSource<Handle> {
    return new SqlSource(connection, this.table);
  }

  /** The table whose rows answer a query. */
  protected tableFor(_query: ListQuery<unknown>): TableMapping {
    return this.table;
  }

  /**
   * Locks the rows of a query, or those with some keys. It leaves out conditions on other tables, because reading those
   * would pin MySQL's snapshot before the wait.
   */
  async lock(query: ListQuery<unknown>, ids: readonly Position[] | undefined): Promise<void> {
    const { dialect } = this.connection;
    if (dialect.lock === '') return;
    const statement = new Statement(dialect, query);
    const ref = new TableRef(statement, this.table);
    const key = ownKey(ref);
    const where = whereClause([
      ...(ids ? [hasKeyAmong(ref, key, ids)] : []),
      ...(ids && this.table.primaryKey ? [] : ownConditions(ref)),
    ]);
    // One order for all, so that two writers cannot each hold what the other waits for.
    const order = key.map(({ expression }) => expression).join(', ');
    await this.run(statement, `SELECT 1 AS found FROM ${ref.source}${where} ORDER BY ${order}${dialect.lock}`);
  }

  async find(query: ListQuery<unknown>, options: FindOptions): Promise<Found> {
    const { paginator, settings, aggregation } = query.state;
    const { limit, offset, strategy } = paginator;
    const table = this.tableFor(query);
    const statement = new Statement(this.connection.dialect, query);
    const select = new PageSelect(statement, table, options);
    const { plan } = select;

    // With a total there is no need to read one row more to see whether more follow.
    const counted = settings.count === 'exact';
    const byTotal = counted && strategy !== 'cursor';
    const text = select.text(byTotal ? limit : limit + 1, counted);
    const selected = await this.run(statement, options.latest ? text + (statement.dialect.readLatest ?? '') : text);
    const rows = selected.slice(0, limit);
    if (strategy === 'cursor' && paginator.backward) rows.reverse();

    const budget = new ResponseBudget(settings);
    if (rows.length > 1) budget.spendBytes(sizeOf(rows, 2), 'limit');
    const pending: Pending = new Map();
    const data = rows.map((row) => plan.read(row, pending, 1));
    if (pending.size > 0) await this.readIncluded(query, plan, selected, pending, budget);

    const totals: Totals =
      counted && rows[0] ? { total: Number(rows[0]['total']) } : await this.count(statement, select, selected.length);
    const edge = (row: Row) => positionIn(row, plan.keyAliases);
    return {
      ids: options.withIds ? rows.map((row) => positionIn(row, plan.idAliases)) : [],
      content: {
        data,
        datesAsText: true,
        more: byTotal ? offset + limit < totals.total! : selected.length > limit,
        total: totals.total,
        totalIsEstimate: totals.totalIsEstimate,
        edges: strategy === 'cursor' && rows[0] ? [edge(rows[0]), edge(rows.at(-1)!)] : undefined,
        aggregates: aggregation && (await this.runAggregation(query, aggregation, table)),
      },
    };
  }

  protected async run(statement: Statement, text: string): Promise<readonly Row[]> {
    const { sql, parameters } = statement.compile(text);
    const { usage, settings, condition } = statement.query.state;
    const [{ hasClientLeft }, timeout] = [usage, settings.statementTimeout];
    const watch = hasClientLeft || timeout < Infinity ? { hasClientLeft, timeout } : undefined;
    const setting = subqueryCost(condition) > FEW_SUBQUERIES ? statement.dialect.forManySubqueries : undefined;
    try {
      return await this.connection.read(sql, parameters, watch, setting);
    } catch (error) {
      throw translateError(error, statement.dialect, statement.query);
    }
  }

  /** The total where it did not come with the rows. */
  private async count(statement: Statement, select: PageSelect, found: number): Promise<Totals> {
    const { settings, paginator } = statement.query.state;
    if (settings.count === 'none') return {};
    const { limit, offset } = paginator;
    const fromStart = paginator.strategy !== 'cursor' || !paginator.position;
    if (fromStart && found <= limit && (found > 0 || offset === 0)) return { total: offset + found };

    const { estimate } = statement.dialect;
    if (settings.count === 'estimated' && estimate && (estimate.filtered || !select.filtered)) {
      const total = estimate.read(await this.run(statement, estimate.sql(`SELECT 1 ${select.matching}`)));
      if (total >= ESTIMATE_FROM && found > 0) return { total: Math.max(total, offset + found), totalIsEstimate: true };
    }
    const [row] = await this.run(statement, `SELECT COUNT(*) AS total ${select.matching}`);
    return { total: Number(row!['total']) };
  }

  /** At most one statement for each deferred relation, however many rows there are. */
  private async readIncluded(
    query: ListQuery<unknown>,
    plan: PagePlan,
    selected: readonly Row[],
    pending: Pending,
    budget: ResponseBudget,
  ): Promise<void> {
    for (const deferred of pending.keys()) {
      const nested = plan.nested.get(deferred);
      const json = nested && (selected.find((row) => row[nested.alias] !== null)?.[nested.alias] ?? []);
      const rows = (typeof json === 'string' ? JSON.parse(json) : json) as Row[] | undefined;
      // Too many may be due to the row beyond the page, so they are read again without it.
      if (nested && !isCutOff(nested.select, rows!)) {
        attachIncluded(nested.select, rows!, pending, budget);
        continue;
      }
      const statement = new Statement(this.connection.dialect, query);
      const select = includeByKeys(statement, deferred, pending, { rows: budget.rows, bytes: budget.bytes });
      attachIncluded(select, await this.run(statement, select.text), pending, budget);
    }
  }

  private async runAggregation(
    query: ListQuery<unknown>,
    plan: AggregationPlan,
    table: TableMapping,
  ): Promise<unknown> {
    const statement = new Statement(this.connection.dialect, query);
    const { text, read } = aggregateSelect(statement, table, plan);
    const rows = await this.run(statement, text);
    checkGroupCount(rows.length, query.state.settings);
    return toAggregates(plan, rows.map(read));
  }
}
