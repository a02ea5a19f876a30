import type { Field } from '../../query/contract';
import { reversed } from '../../query/order';
import { checkPosition } from '../../query/paging/cursor';
import type { Position } from '../../query/paging/paginator';
import { childrenOfPage, type ChildrenSelect } from './children-select';
import { rootConditions } from './compile-condition';
import { hasIdAmong, orderList, selectKeys, sqlKeys, type SqlKey } from './keys';
import { keysetBranches, type Branch } from './keyset';
import { Place } from './place';
import { Projection } from './projection';
import { rowReader, type Awaited } from './row-reader';
import { whereClause, type Statement } from './statement';
import type { TableMapping } from './table-mapping';

const PAGE = 'page_rows';

/** The one statement that reads a page: its rows, their to-one relations, the total and, where it can, their children. */
export class PageSelect {
  readonly root: Place;
  readonly projection = new Projection();
  readonly awaited: Awaited[] = [];
  readonly read;
  /** The aliases of the sort keys, for a cursor. */
  readonly keyAliases: readonly string[];
  /** `FROM … WHERE …` for counting, with only the joins that the conditions need. */
  readonly matching: string;
  readonly filtered: boolean;
  /** The children that come in the same statement, by the alias of their column. */
  readonly nested = new Map<Awaited, { alias: string; select: ChildrenSelect }>();
  private readonly conditions: readonly string[];
  private readonly keys: readonly SqlKey[];
  private readonly branches: readonly Branch[];

  /** @param only narrows the page to some ids. @param skips the fields that do not come from SQL. */
  constructor(
    private readonly statement: Statement,
    table: TableMapping,
    { only, skips }: { only?: readonly Position[] | undefined; skips?: ((field: Field) => boolean) | undefined },
  ) {
    const { contract, order, paginator, selection, settings } = statement.query.state;
    const root = (this.root = new Place(statement, table));
    this.conditions = [...rootConditions(root), ...(only ? [hasIdAmong(root, contract.id, only)] : [])];
    this.matching = `FROM ${root.from}${whereClause(this.conditions)}`;
    this.filtered = this.conditions.length > 0 || typeof table.table !== 'string';
    this.read = rowReader(root, selection, this.projection, this.awaited, skips);

    if (paginator.strategy !== 'cursor') {
      this.keys = sqlKeys(root, order.keys, contract.id);
      this.keyAliases = [];
      this.branches = [{ conditions: [], keys: this.keys }];
      return;
    }
    const { position, backward } = paginator;
    const keys = sqlKeys(root, backward ? reversed(order.keys) : order.keys, contract.id);
    // A NULL that the DTO did not declare would be skipped for good. For the first key, looking costs one more range.
    this.keys = keys.map((key, at) => (at === 0 ? { ...key, nullable: key.nullable ?? true } : key));
    if (position)
      checkPosition(
        position,
        keys.map(({ storage }) => storage),
        settings.parameters.cursor || 'cursor',
      );
    this.keyAliases = selectKeys(statement, this.projection, keys);
    this.branches = keysetBranches(statement, this.keys, position);
  }

  /** @param counted adds the column `total`. */
  text(rows: number, counted: boolean): string {
    const { statement, projection, root, branches } = this;
    const { offset } = statement.query.paginator;
    const { rowsAsJson, convertsEveryMatch } = statement.dialect;
    const extras = counted ? [`(SELECT COUNT(*) ${this.matching}) AS total`] : [];

    for (const awaited of rowsAsJson ? this.awaited.filter(({ place }) => place === root) : []) {
      const select = childrenOfPage(PAGE, projection, awaited, statement.query.state.settings.limits.includedRows);
      const alias = `children${this.nested.size}`;
      this.nested.set(awaited, { alias, select });
      extras.push(`CASE WHEN ROW_NUMBER() OVER () = 1 THEN ${rowsAsJson!(select.text)} END AS ${alias}`);
    }

    const limit = ` LIMIT ${rows}`;
    const skip = offset > 0 ? ` OFFSET ${offset}` : '';
    const select = (columns: string, { conditions, keys }: Branch) =>
      `SELECT ${columns} FROM ${root.from}${whereClause([...this.conditions, ...conditions])} ORDER BY ${orderList(statement, keys)}${limit}${skip}`;
    const more = extras.map((extra) => `, ${extra}`).join('');
    const single = branches.length === 1;
    if (single && this.nested.size === 0 && !(convertsEveryMatch && projection.converts))
      return select(projection.columns + more, branches[0]!);

    const carried = this.keys.map((key) => ({ ...key, expression: projection.carry(key.expression) }));
    const order = ` ORDER BY ${orderList(statement, carried)}`;
    const { inner, outer } = projection.nested();
    const page = single
      ? select(inner, branches[0]!)
      : branches.map((branch) => `SELECT * FROM (${select(inner, branch)}) branch`).join(' UNION ALL ');
    const source = `FROM (${page}) found${order}${single ? '' : limit}`;
    if (this.nested.size === 0) return `SELECT ${outer}${more} ${source}`;
    return `WITH ${PAGE} AS (${single ? page : `SELECT * ${source}`}) SELECT ${outer}${more} FROM ${PAGE}${order}`;
  }
}
