import { subqueryCost } from '../../query/conditions/merge-relations';
import type { Row } from '../../query/rows/row';
import { refinementOf } from '../../query/source/refinement-of';
import { sizeOf, type ResponseBudget } from '../response-budget';
import type { RowReader } from './assemble-row';
import { conjuncts, relationPath, restrictions } from './compile-condition';
import { idIn, orderList, positionIn, selectKeys, sqlKeys } from './keys';
import type { Deferred, Pending } from './pending';
import { Projection } from './projection';
import { hasKeyAmong } from './row-key';
import { includeKey, rowReader } from './row-reader';
import { whereClause, type Statement } from './statement';
import { TableRef } from './table-ref';

/** One SELECT for an included relation of many rows. */
export interface IncludeSelect {
  readonly text: string;
  readonly deferred: Deferred;
  /** The aliases of the key that says which waiting row each selected row belongs to. */
  readonly aliases: readonly string[];
  readonly read: RowReader;
  readonly most: Bounds;
  readonly needsDriver?: boolean;
}

/** The database stops one row after either limit, so that no request can fill the process's memory. */
export interface Bounds {
  readonly rows: number;
  readonly bytes: number;
}

/**
 * Selects the related rows of rows that are already read. Children are joined through the parent's table, so the
 * database decides which keys match.
 */
export function includeByKeys(statement: Statement, deferred: Deferred, pending: Pending, most: Bounds): IncludeSelect {
  const { relation, selection } = deferred.include;
  const parent = new TableRef(statement, deferred.table);
  const keys = [...pending.get(deferred)!.values()].map(({ selected }) => positionIn(selected, deferred.aliases));
  if (relation.many) {
    const among = hasKeyAmong(parent, includeKey(parent, deferred.contract, relation), keys);
    return childrenSelect(parent, deferred, `${parent.source} WHERE ${among}`, (expression) => expression, most);
  }

  const related = new TableRef(statement, parent.relation(relation).table);
  const key = includeKey(parent, deferred.contract, relation, related);
  const projection = new Projection();
  const aliases = selectKeys(statement, projection, key);
  const read = rowReader(related, selection, projection, { defersToOne: true });
  const where = whereClause([hasKeyAmong(related, key, keys), ...restrictions(related, relation.target)]);
  const bounds = { rows: Infinity, bytes: most.bytes };
  const text = boundedSelect(statement, projection, `FROM ${related.from}${where}`, key[0]!.expression, bounds);
  return { text, deferred, aliases, read, most: bounds };
}

/** Selects the children of a page's rows, in the same statement. `page` is the page's name in that statement. */
export function childrenOfPage(
  page: string,
  ref: TableRef,
  outer: Projection,
  deferred: Deferred,
  most: Bounds,
): IncludeSelect {
  return childrenSelect(ref, deferred, page, (expression) => outer.carry(expression), most);
}

/** @param carried how the parents' FROM clause names one of their columns. */
function childrenSelect(
  parent: TableRef,
  deferred: Deferred,
  parents: string,
  carried: (expression: string) => string,
  most: Bounds,
): IncludeSelect {
  const { relation, selection } = deferred.include;
  const { statement } = parent;
  const ofParents = new Projection();
  const named = (expression: string) => `parents.${ofParents.add(expression)}`;
  const key = includeKey(parent, deferred.contract, relation).map(({ expression, storage }) =>
    named(statement.dialect.readKey(carried(expression), storage)),
  );
  const { related, junction, link } = relationPath(parent, relation, (name) => named(carried(parent.column(name))));

  const projection = new Projection();
  const aliases = key.map((column) => projection.add(column));
  const read = rowReader(related, selection, projection, { defersToOne: true });
  const { condition, order: keys, limit } = refinementOf(deferred.include);
  const order = orderList(statement, sqlKeys(related, keys, relation.target.id));
  const where = whereClause([...restrictions(related, relation.target), ...conjuncts(related, condition)]);
  statement.subqueries += subqueryCost(condition);
  const source = `(SELECT ${parent.table.primaryKey ? '' : 'DISTINCT '}${ofParents.columns} FROM ${parents}) parents`;
  const from = `FROM ${source} JOIN ${junction(related.source)} ON ${link}${related.joins.join('')}${where}`;
  const select = { deferred, aliases, read, most, needsDriver: projection.needsDriver };
  if (limit === undefined) return { ...select, text: boundedSelect(statement, projection, from, order, most) };

  const rank = `ROW_NUMBER() OVER (PARTITION BY ${key.join(', ')} ORDER BY ${order})`;
  const ranked = `FROM (SELECT ${projection.columns}, ${rank} AS n ${from}) ranked WHERE n <= ${Number(limit)}`;
  return { ...select, text: boundedSelect(statement, projection.passedOn(), ranked, 'n', most) };
}

function boundedSelect(
  { dialect }: Statement,
  projection: Projection,
  from: string,
  order: string,
  most: Bounds,
): string {
  const limit = Number.isFinite(most.rows) ? ` LIMIT ${most.rows + 1}` : '';
  const { columns, large } = projection;
  if (large.length === 0 || !Number.isFinite(most.bytes)) return `SELECT ${columns} ${from} ORDER BY ${order}${limit}`;

  // Each row adds at least 1, so sorting by the running total keeps the rows' order.
  const size = ['1', ...large.map((column) => `COALESCE(${dialect.size(column)}, 0)`)].join(' + ');
  const total = `SUM(${size}) OVER (ORDER BY ${order} ROWS UNBOUNDED PRECEDING)`;
  const sized = `SELECT ${columns}, ${size} AS own_bytes, ${total} AS all_bytes ${from}`;
  return `SELECT * FROM (${sized}) sized WHERE all_bytes - own_bytes <= ${most.bytes} ORDER BY all_bytes${limit}`;
}

/** Whether the database has left rows out. */
export function isCutOff({ most }: IncludeSelect, rows: readonly Row[]): boolean {
  return rows.length > most.rows || Number(rows.at(-1)?.['all_bytes']) > most.bytes;
}

/** Attaches the selected rows to the response rows that wait for them. */
export function attachIncluded(
  select: IncludeSelect,
  rows: readonly Row[],
  pending: Pending,
  budget: ResponseBudget,
): void {
  const { deferred, aliases, read, most } = select;
  const { name, many } = deferred.include.relation;
  if (isCutOff(select, rows)) return rows.length > most.rows ? budget.spendRows(Infinity) : budget.spendBytes(Infinity);

  const byKey = pending.get(deferred)!;
  for (const selected of rows) {
    // The extra row that only shows whether more follow has children too, and they are skipped.
    const waiting = byKey.get(idIn(selected, aliases));
    if (!waiting) continue;
    if (many) budget.spendRows(waiting.copies);
    budget.spendBytes(waiting.copies * sizeOf(selected, 1));
    const row = read(selected, pending, waiting.copies);
    if (many) waiting.rows.push(deferred.plucked === undefined ? row : (row[deferred.plucked] as Row));
    else for (const holder of waiting.rows) holder[name] = row;
  }
}
