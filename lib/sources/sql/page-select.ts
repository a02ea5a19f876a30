import { conjunctsOf, type Condition } from '../../query/conditions/condition';
import type { Field } from '../../query/fields/contract';
import { checkPosition } from '../../query/paging/cursor';
import type { Position } from '../../query/paging/paginator';
import { rootConditions } from './compile-condition';
import { idKeys, orderList } from './keys';
import { keysetBranches } from './keyset';
import { PAGE, pagePlan, type PagePlan, type PlanOptions } from './page-plan';
import { hasKeyAmong, ownKey } from './row-key';
import { whereClause, type Statement } from './statement';
import type { TableMapping } from './table-mapping';
import { TableRef } from './table-ref';

export interface FindOptions extends PlanOptions {
  /** Limits the page to the rows with these keys. */
  readonly only?: readonly Position[];
  /** Limits the page to the row whose id is in this cursor position. */
  readonly at?: Position;
  /** Whether to read the latest rows rather than the snapshot of a transaction that has already read. */
  readonly latest?: boolean;
}

/** The one statement that reads a page: its rows, their to-one relations, the total and, where it can, their children. */
export class PageSelect {
  readonly plan: PagePlan;
  /** `FROM … WHERE …` for counting, with only the joins that the conditions need. */
  readonly matching: string;
  readonly filtered: boolean;
  private readonly conditions: string[];
  private readonly isOneRow: boolean;

  constructor(
    private readonly statement: Statement,
    table: TableMapping,
    options: FindOptions,
  ) {
    const root = new TableRef(statement, table);
    this.conditions = rootConditions(root);
    const { contract, order } = statement.query;
    if (options.only) this.conditions.push(hasKeyAmong(root, ownKey(root), options.only));
    if (options.at) {
      const place = (id: Field) => order.findIndex(({ relations, field }) => field === id && relations.length === 0);
      const id = contract.id.map((field) => options.at![place(field)] ?? null);
      this.conditions.push(hasKeyAmong(root, idKeys(root, contract.id), [id]));
    }
    this.matching = `FROM ${root.from}${whereClause(this.conditions)}`;
    this.filtered = this.conditions.length > 0 || typeof table.table !== 'string';
    this.plan = pagePlan(root, options);
    this.isOneRow = namesOneRow(table, statement.query.condition);
  }

  /** @param counted adds the column `total`. */
  text(rows: number, counted: boolean): string {
    const { columns, inner, outer, outerOrder, nested, convertsEveryMatch } = this.plan;
    const { offset } = this.statement.query.paginator;
    const total = counted ? `, (SELECT COUNT(*) ${this.matching}) AS total` : '';
    const limit = ` LIMIT ${rows}`;
    const ranges = this.ranges();

    let page: string;
    if (ranges.length === 1) {
      const rest = `${ranges[0]}${limit}${offset > 0 ? ` OFFSET ${offset}` : ''}`;
      if (nested.size === 0 && (!convertsEveryMatch || this.isOneRow)) return `SELECT ${columns}${total} ${rest}`;
      page = `SELECT ${inner} ${rest}`;
      if (nested.size === 0) return `SELECT ${outer}${total} FROM (${page}) found ORDER BY ${outerOrder}`;
    } else {
      const union = ranges
        .map((range) => `SELECT * FROM (SELECT ${inner} ${range}${limit}) branch`)
        .join(' UNION ALL ');
      const merged = `FROM (${union}) found ORDER BY ${outerOrder}${limit}`;
      if (nested.size === 0) return `SELECT ${outer}${total} ${merged}`;
      page = `SELECT * ${merged}`;
    }
    return `WITH ${PAGE} AS (${page}) SELECT ${outer}${total} FROM ${PAGE} ORDER BY ${outerOrder}`;
  }

  /** `FROM … WHERE … ORDER BY …` for each range of rows that the page may lie in. Only a cursor has several. */
  private ranges(): string[] {
    const { statement, plan, conditions } = this;
    const { paginator, parameters } = statement.query;
    const range = (all: readonly string[], order: string) => `FROM ${plan.from}${whereClause(all)} ORDER BY ${order}`;
    if (paginator.strategy !== 'cursor') return [range(conditions, plan.order)];

    const { position } = paginator;
    const shapes = plan.keys.map(({ storage }) => storage);
    if (position) checkPosition(position, shapes, parameters.cursor || 'cursor');
    return keysetBranches(statement, plan.keys, position).map((branch) =>
      range([...conditions, ...branch.conditions], orderList(statement, branch.keys)),
    );
  }
}

/** Whether a condition gives each column of the primary key one value. */
function namesOneRow({ primaryKey }: TableMapping, condition: Condition): boolean {
  const isFixed = (property: string) =>
    conjunctsOf(condition).some(
      (test) => test.kind === 'in' && test.values.length === 1 && test.field.from[0] === property,
    );
  return primaryKey?.every(isFixed) ?? false;
}
