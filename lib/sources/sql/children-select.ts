import { defaultOrder } from '../../query/order';
import type { Row } from '../../query/project';
import type { IncludedRows } from '../included-rows';
import { reach, restrictions } from './compile-condition';
import { hasIdAmong, idKeys, orderList, positionIn, sqlKeys } from './keys';
import { Place } from './place';
import { Projection } from './projection';
import { idText, rowReader, type Awaited } from './row-reader';
import { whereClause, type Statement } from './statement';

/** One SELECT for the children of many parents. */
export interface ChildrenSelect {
  readonly text: string;
  /** Puts the rows into their parents, and gives what they wait for in turn. */
  attach(rows: readonly Row[], budget: IncludedRows): Awaited[];
}

/** Where the parents come from. */
interface Parents {
  readonly place: Place;
  readonly source: string;
  readonly conditions: readonly string[];
  /** Their ids, as `readKey` selects them. */
  readonly ids: readonly string[];
  readonly column: (name: string) => string;
}

/** The children of parents that are already read. They are found through the parent's table, so keys match as in SQL. */
export function childrenOfIds(statement: Statement, awaited: Awaited, most: number): ChildrenSelect {
  const place = new Place(statement, awaited.place.table);
  const { id } = awaited.contract;
  const conditions = [
    hasIdAmong(
      place,
      id,
      [...awaited.parents.values()].map((parent) => parent.id),
    ),
  ];
  const ids = idKeys(place, id).map(({ expression, storage }) => statement.dialect.readKey(expression, storage));
  return childrenSelect(
    { place, source: place.source, conditions, ids, column: (name) => place.column(name) },
    awaited,
    most,
  );
}

/** The children of the rows of a page that the same statement names `page`. */
export function childrenOfPage(page: string, projection: Projection, awaited: Awaited, most: number): ChildrenSelect {
  const { place, contract } = awaited;
  const carried = (expression: string) => `${page}.${projection.carry(expression)}`;
  const ids = idKeys(place, contract.id).map(({ expression, storage }) =>
    place.statement.dialect.readKey(carried(expression), storage),
  );
  return childrenSelect(
    { place, source: page, conditions: [], ids, column: (name) => carried(place.column(name)) },
    awaited,
    most,
  );
}

function childrenSelect(
  parents: Parents,
  { include: { relation, selection }, parents: waiting }: Awaited,
  most: number,
): ChildrenSelect {
  const { statement } = parents.place;
  const { related, junction, link } = reach(parents.place, relation, parents.column);
  const projection = new Projection();
  const aliases = parents.ids.map((id) => projection.add(id));
  const awaited: Awaited[] = [];
  const read = rowReader(related, selection, projection, awaited);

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
    attach(rows, budget) {
      for (const row of rows) {
        // The row that is read only to see whether there are more has children too.
        const parent = waiting.get(idText(positionIn(row, aliases)));
        if (!parent) continue;
        budget.spend(parent.copies);
        parent.children.push(read(row, parent.copies));
      }
      return awaited;
    },
  };
}
