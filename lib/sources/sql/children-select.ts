import { defaultOrder } from '../../query/paging/order';
import type { Row } from '../../query/rows/row';
import type { IncludedRows } from '../included-rows';
import type { RowReader } from './assemble-row';
import { relationPath, restrictions } from './compile-condition';
import { hasIdAmong, idIn, idKeys, orderList, positionIn, sqlKeys } from './keys';
import type { Parents, ToMany } from './parents';
import { Projection } from './projection';
import { rowReader } from './row-reader';
import { whereClause, type Statement } from './statement';
import { TableRef } from './table-ref';

/** One SELECT for the children of many parents. */
export interface ChildrenSelect {
  readonly text: string;
  readonly toMany: ToMany;
  /** The aliases of each child's parent's id. */
  readonly aliases: readonly string[];
  readonly read: RowReader;
}

/** Where the parents come from. */
interface ParentRows {
  readonly ref: TableRef;
  readonly source: string;
  readonly conditions: readonly string[];
  /** Their ids, as `readKey` selects them. */
  readonly ids: readonly string[];
  readonly column: (name: string) => string;
}

/** The children of parents that are already read. They are found through the parent's table, so keys match as in SQL. */
export function childrenOfIds(statement: Statement, toMany: ToMany, parents: Parents, most: number): ChildrenSelect {
  const ref = new TableRef(statement, toMany.table);
  const { id } = toMany.contract;
  const waiting = [...parents.get(toMany)!.values()].map(({ selected }) => positionIn(selected, toMany.aliases));
  const conditions = [hasIdAmong(ref, id, waiting)];
  const ids = idKeys(ref, id).map(({ expression, storage }) => statement.dialect.readKey(expression, storage));
  return childrenSelect({ ref, source: ref.source, conditions, ids, column: (name) => ref.column(name) }, toMany, most);
}

/** The children of the rows of a page that the same statement names `page`. */
export function childrenOfPage(
  page: string,
  ref: TableRef,
  projection: Projection,
  toMany: ToMany,
  most: number,
): ChildrenSelect {
  const carried = (expression: string) => `${page}.${projection.carry(expression)}`;
  const ids = idKeys(ref, toMany.contract.id).map(({ expression, storage }) =>
    ref.statement.dialect.readKey(carried(expression), storage),
  );
  return childrenSelect(
    { ref, source: page, conditions: [], ids, column: (name) => carried(ref.column(name)) },
    toMany,
    most,
  );
}

function childrenSelect(parents: ParentRows, toMany: ToMany, most: number): ChildrenSelect {
  const { relation, selection } = toMany.include;
  const { statement } = parents.ref;
  const { related, junction, link } = relationPath(parents.ref, relation, parents.column);
  const projection = new Projection();
  const aliases = parents.ids.map((id) => projection.add(id));
  const read = rowReader(related, selection, projection);

  const order = orderList(statement, sqlKeys(related, defaultOrder(relation.target).keys, relation.target.id));
  const where = whereClause([...parents.conditions, ...restrictions(related, relation.target)]);
  const from = `FROM ${parents.source} JOIN ${junction(related.source)} ON ${link}${related.joins.join('')}${where}`;
  const limit = Number.isFinite(most) ? ` LIMIT ${most + 1}` : '';
  const ranked = `SELECT ${projection.columns}, ROW_NUMBER() OVER (PARTITION BY ${parents.ids.join(', ')} ORDER BY ${order}) AS n ${from}`;

  return {
    text:
      relation.limit === undefined
        ? `SELECT ${projection.columns} ${from} ORDER BY ${order}${limit}`
        : `SELECT * FROM (${ranked}) ranked WHERE n <= ${relation.limit} ORDER BY n${limit}`,
    toMany,
    aliases,
    read,
  };
}

/** Puts the selected children into their parents. */
export function attachChildren(
  { toMany, aliases, read }: ChildrenSelect,
  rows: readonly Row[],
  parents: Parents,
  budget: IncludedRows,
): void {
  const waiting = parents.get(toMany)!;
  for (const row of rows) {
    // The row that is read only to see whether there are more has children too.
    const parent = waiting.get(idIn(row, aliases));
    if (!parent) continue;
    budget.spend(parent.copies);
    parent.children.push(read(row, parents, parent.copies));
  }
}
