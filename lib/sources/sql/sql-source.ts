import type { Contract } from '../../query/fields/contract';
import type { Position } from '../../query/paging/paginator';
import type { AggregateGroup, AggregationPlan } from '../../query/rows/aggregation';
import type { FacetValue } from '../../query/rows/facets';
import type { Row } from '../../query/rows/row';
import type { Mismatch } from '../../query/source/source';
import type { SourceQuery } from '../../query/source/source-query';
import type { SourcePage } from '../define/source-definition';
import { ResponseBudget, sizeOf } from '../response-budget';
import { aggregateSelect } from './aggregate-select';
import { ownConditions } from './compile-condition';
import type { Connection } from './connection';
import { facetSelect } from './facet-select';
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

/** Below this many rows, a planner's estimate is too rough and counting is cheap. */
const ESTIMATE_FROM = 10_000;

const FEW_SUBQUERIES = 3;

type Totals = Pick<SourcePage, 'total' | 'totalIsEstimate'>;

export interface FoundPage {
  readonly page: SourcePage;
  /** With `withIds`, each row's key, to be bound again. */
  readonly ids: readonly Position[];
}

/** Runs queries on one table through a connection. */
export class SqlSource<Handle> {
  constructor(
    readonly connection: Connection<Handle>,
    readonly table: TableMapping,
  ) {}

  /** The same source on another connection. */
  on(connection: Connection<Handle>): SqlSource<Handle> {
    return new SqlSource(connection, this.table);
  }

  mismatches(contract: Contract): Mismatch[] {
    return tableMismatches(contract, this.table);
  }

  async aggregate(query: SourceQuery, plan: AggregationPlan): Promise<AggregateGroup[]> {
    const statement = new Statement(this.connection.dialect, query);
    const { text, read } = aggregateSelect(statement, this.tableFor(query), plan);
    return (await this.run(statement, text)).map(read);
  }

  async facets(query: SourceQuery): Promise<FacetValue[][]> {
    const statement = new Statement(this.connection.dialect, query);
    const { text, read } = facetSelect(statement, this.tableFor(query));
    return read(await this.run(statement, text));
  }

  /** The table that a query reads. */
  protected tableFor(_query: SourceQuery): TableMapping {
    return this.table;
  }

  /**
   * Locks the rows of a query, or those with the given keys. It leaves out conditions on other tables, because reading
   * them would fix MySQL's snapshot before the lock is granted.
   */
  async lock(query: SourceQuery, ids: readonly Position[] | undefined): Promise<void> {
    const { dialect } = this.connection;
    if (dialect.lock === '') return;
    const statement = new Statement(dialect, query);
    const ref = new TableRef(statement, this.table);
    const key = ownKey(ref);
    const where = whereClause([
      ...(ids ? [hasKeyAmong(ref, key, ids)] : []),
      ...(ids && this.table.primaryKey ? [] : ownConditions(ref)),
    ]);
    // All writers lock in the same order, so that they cannot deadlock.
    const order = key.map(({ expression }) => expression).join(', ');
    await this.run(statement, `SELECT 1 AS found FROM ${ref.source}${where} ORDER BY ${order}${dialect.lock}`);
  }

  async find(query: SourceQuery, options: FindOptions): Promise<FoundPage> {
    const { paginator } = query;
    const { limit, offset, strategy } = paginator;
    const statement = new Statement(this.connection.dialect, query);
    const select = new PageSelect(statement, this.tableFor(query), options);
    const { plan } = select;

    // With a total there is no need to read one row more to see whether more follow.
    const counted = query.count === 'exact';
    const byTotal = counted && strategy !== 'cursor';
    const text = select.text(byTotal ? limit : limit + 1, counted);
    const selected = await this.run(statement, options.latest ? text + (statement.dialect.readLatest ?? '') : text);
    const rows = selected.slice(0, limit);
    if (strategy === 'cursor' && paginator.backward) rows.reverse();

    const budget = new ResponseBudget(query);
    if (rows.length > 1) budget.spendBytes(sizeOf(rows, 2), 'limit');
    const pending: Pending = new Map();
    const data = rows.map((row) => plan.read(row, pending, 1));
    if (pending.size > 0) await this.readIncluded(query, plan, selected, pending, budget);

    const totals: Totals =
      counted && rows[0] ? { total: Number(rows[0]['total']) } : await this.count(statement, select, selected.length);
    const edge = (row: Row) => positionIn(row, plan.keyAliases);
    return {
      ids: options.withIds ? rows.map((row) => positionIn(row, plan.idAliases)) : [],
      page: {
        data,
        more: byTotal ? offset + limit < totals.total! : selected.length > limit,
        total: totals.total,
        totalIsEstimate: totals.totalIsEstimate,
        edges: strategy === 'cursor' && rows[0] ? [edge(rows[0]), edge(rows.at(-1)!)] : undefined,
      },
    };
  }

  protected async run(statement: Statement, text: string): Promise<readonly Row[]> {
    const { sql, parameters } = statement.compile(text);
    const { hasClientLeft, timeout, prepare } = statement.query;
    const watch = hasClientLeft || timeout < Infinity ? { hasClientLeft, timeout } : undefined;
    const setting = statement.subqueries > FEW_SUBQUERIES ? statement.dialect.forManySubqueries : undefined;
    try {
      return await this.connection.read(sql, parameters, setting || prepare ? { setting, prepare } : undefined, watch);
    } catch (error) {
      throw translateError(error, statement.dialect, statement.query);
    }
  }

  /** Finds the total if it did not come with the rows. */
  private async count(statement: Statement, select: PageSelect, found: number): Promise<Totals> {
    const { count, paginator } = statement.query;
    if (count === 'none') return {};
    const { limit, offset } = paginator;
    const fromStart = paginator.strategy !== 'cursor' || !paginator.position;
    if (fromStart && found <= limit && (found > 0 || offset === 0)) return { total: offset + found };

    const { estimate } = statement.dialect;
    if (count === 'estimated' && estimate && (estimate.filtered || !select.filtered)) {
      const total = estimate.read(await this.run(statement, estimate.sql(`SELECT 1 ${select.matching}`)));
      if (total >= ESTIMATE_FROM && found > 0) return { total: Math.max(total, offset + found), totalIsEstimate: true };
    }
    const [row] = await this.run(statement, `SELECT COUNT(*) AS total ${select.matching}`);
    return { total: Number(row!['total']) };
  }

  /** At most one statement for each deferred relation, however many rows there are. */
  private async readIncluded(
    query: SourceQuery,
    plan: PagePlan,
    selected: readonly Row[],
    pending: Pending,
    budget: ResponseBudget,
  ): Promise<void> {
    for (const deferred of pending.keys()) {
      const nested = plan.nested.get(deferred);
      const json = nested && (selected.find((row) => row[nested.alias] !== null)?.[nested.alias] ?? []);
      const rows = (typeof json === 'string' ? JSON.parse(json) : json) as Row[] | undefined;
      // The excess children may belong to the extra row beyond the page, so they are read again without that row.
      if (nested && !isCutOff(nested.select, rows!)) {
        attachIncluded(nested.select, rows!, pending, budget);
        continue;
      }
      const statement = new Statement(this.connection.dialect, query);
      const select = includeByKeys(statement, deferred, pending, { rows: budget.rows, bytes: budget.bytes });
      attachIncluded(select, await this.run(statement, select.text), pending, budget);
    }
  }
}
