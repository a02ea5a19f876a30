import type { Field } from '../../query/fields/contract';
import type { Selection } from '../../query/rows/selection';
import type { RowReader } from './assemble-row';
import { childrenOfPage, type IncludeSelect } from './include-select';
import { orderList, selectKeys, sqlKeys, type SqlKey } from './keys';
import { Memo } from './memo';
import type { Deferred } from './pending';
import { Projection } from './projection';
import { ownKey } from './row-key';
import { rowReader } from './row-reader';
import type { TableRef } from './table-ref';

/** The name of the page's CTE, in a statement that also reads the children. */
export const PAGE = 'page_rows';

/** Children in JSON take twice their size in memory, so larger results are read by a separate SELECT. */
const MOST_NESTED_BYTES = 4 * 2 ** 20;

export interface PlanOptions {
  /** Whether to report the rows' keys. */
  readonly withIds?: boolean;
  /** The fields that do not come from SQL. They are left `null`. */
  readonly skips?: (field: Field) => boolean;
}

/** The parts of a page's statement that follow from its selection and its order, and how to read its rows. */
export interface PagePlan {
  readonly from: string;
  /** The column list for a SELECT that is not nested. */
  readonly columns: string;
  /** Whether `columns` would convert the values of all matching rows, rather than only the page's. */
  readonly convertsEveryMatch: boolean;
  /** For a nested SELECT: the inner and outer column lists, and the outer ORDER BY. */
  readonly inner: string;
  readonly outer: string;
  readonly outerOrder: string;
  readonly keys: readonly SqlKey[];
  readonly order: string;
  /** The aliases of the sort keys, for a cursor. */
  readonly keyAliases: readonly string[];
  readonly idAliases: readonly string[];
  /** The children that come in the same statement, by the alias of their column. */
  readonly nested: ReadonlyMap<Deferred, { readonly alias: string; readonly select: IncludeSelect }>;
  readonly read: RowReader;
}

const plans = new Memo<PagePlan>(1000);

/**
 * The plan for a table whose conditions are already compiled. Plans of ORM models are cached, since their mappings
 * never change.
 */
export function pagePlan(root: TableRef, options: PlanOptions): PagePlan {
  const { statement, table } = root;
  if (table.entity === undefined || options.skips || isRefined(statement.query.selection)) return build(root, options);

  const path = pathOf(root);
  if (options.withIds) path.push(true, ...statement.query.key);
  const known = plans.get(table, path);
  if (known) return known;
  const { uncacheableParts } = statement;
  const plan = build(root, options);
  return statement.uncacheableParts === uncacheableParts ? plans.set(table, path, plan) : plan;
}

function isRefined({ includes }: Selection): boolean {
  return includes.some(({ refinement, selection }) => refinement !== undefined || isRefined(selection));
}

/**
 * The cache key: everything that `build` reads. The conditions matter only through the joins and aliases that they
 * used.
 */
function pathOf(root: TableRef): unknown[] {
  const { statement, joins } = root;
  const { selection, order, paginator, limits } = statement.query;
  const { includedRows, responseBytes } = limits;
  const path: unknown[] = [paginator.strategy === 'cursor', includedRows, responseBytes, statement.aliases, ...joins];
  addJoined(path, root);
  addSelection(path, selection);
  for (const { relations, field, descending, nullsFirst } of order)
    path.push(...relations, field, descending, nullsFirst);
  return path;
}

function addJoined(path: unknown[], { joined }: TableRef): void {
  path.push(joined.size);
  for (const [relation, related] of joined) {
    path.push(relation, related.alias);
    addJoined(path, related);
  }
}

function addSelection(path: unknown[], { contract, mode, fields, includes }: Selection): void {
  path.push(contract, mode, ...fields, includes.length);
  for (const { relation, selection } of includes) {
    path.push(relation);
    addSelection(path, selection);
  }
}

function build(root: TableRef, { withIds, skips }: PlanOptions): PagePlan {
  const { statement } = root;
  const { contract, order, paginator, selection, limits } = statement.query;
  const { rowsAsJson, convertsEveryMatch } = statement.dialect;
  const projection = new Projection();
  const toMany: Deferred[] = [];
  const read = rowReader(root, selection, projection, { toMany, skips });

  const byCursor = paginator.strategy === 'cursor';
  const keys = sqlKeys(root, order, contract.id);
  // A cursor would never reach a NULL that the DTO did not declare. Allowing for one in the first key costs only one
  // more range.
  if (byCursor) keys[0] = { ...keys[0]!, nullable: keys[0]!.nullable ?? true };
  const keyAliases = selectKeys(statement, projection, byCursor ? keys : []);
  const idAliases = selectKeys(statement, projection, withIds ? ownKey(root) : []);

  const nested = new Map<Deferred, { alias: string; select: IncludeSelect }>();
  const most = {
    rows: limits.includedRows,
    bytes: Math.min(limits.responseBytes, MOST_NESTED_BYTES),
  };
  let children = '';
  for (const relation of rowsAsJson ? toMany : []) {
    const select = childrenOfPage(PAGE, root, projection, relation, most);
    if (select.needsDriver) continue;
    const alias = `children${nested.size}`;
    nested.set(relation, { alias, select });
    children += `, CASE WHEN ROW_NUMBER() OVER () = 1 THEN ${rowsAsJson!(select.text)} END AS ${alias}`;
  }

  const carried = keys.map((key) => ({ ...key, expression: projection.carry(key.expression) }));
  const { inner, outer } = projection.nested();
  return {
    from: root.from,
    columns: projection.columns,
    convertsEveryMatch: convertsEveryMatch === true && projection.converts,
    inner,
    outer: outer + children,
    outerOrder: orderList(statement, carried),
    keys,
    order: orderList(statement, keys),
    keyAliases,
    idAliases,
    nested,
    read,
  };
}
