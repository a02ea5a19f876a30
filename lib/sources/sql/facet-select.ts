import type { Relation } from '../../query/fields/contract';
import type { FacetValue } from '../../query/rows/facets';
import type { Row } from '../../query/rows/row';
import { derive, join, relationPath, restrictions, rootConditions } from './compile-condition';
import { groupedValue } from './grouped-value';
import { ownKey } from './row-key';
import { whereClause, type Statement } from './statement';
import type { TableMapping } from './table-mapping';
import { TableRef } from './table-ref';

/**
 * The one SELECT of all a query's facets, and the function that reads its rows. Each facet has columns of its own,
 * since a UNION would need one type for the values of all.
 */
export function facetSelect(statement: Statement, table: TableMapping) {
  const { dialect, query } = statement;
  const order = (alias: string) => `${alias}total DESC, ${dialect.orderBy(`${alias}item`, false, false)}`;

  const facets = query.facets.map(({ path, condition, limit }, at) => {
    const root = new TableRef(statement, table);
    const conditions = rootConditions(root, true, condition);
    let ref = root;
    for (const relation of path.relations)
      ref = relation.many ? joinChildren(ref, relation, conditions) : join(ref, relation);
    derive(ref, path.field);
    const { expression, select, read } = groupedValue(ref, path.field);

    // A row counts once for a value, however many of its children have that value.
    const isRepeated = path.relations.some(({ many }) => many);
    const keys = isRepeated ? ownKey(root).map((key, index) => `, ${key.expression} AS key${index}`) : [];
    const matching = `SELECT ${isRepeated ? 'DISTINCT ' : ''}${expression} AS item${keys.join('')} FROM ${root.from}${whereClause(conditions)}`;
    const counted = `SELECT item, COUNT(*) AS total FROM (${matching}) matching GROUP BY item ORDER BY ${order('')}`;
    return {
      read,
      columns: `${select(`f${at}.item`)} AS item${at}, f${at}.total AS total${at}`,
      join: ` LEFT JOIN (${counted}${Number.isFinite(limit) ? ` LIMIT ${limit}` : ''}) f${at} ON facets.n = ${at}`,
    };
  });

  const numbers = facets.map((_, at) => `SELECT ${at} AS n`).join(' UNION ALL ');
  const from = `(${numbers}) facets${facets.map((facet) => facet.join).join('')}`;
  return {
    text: `SELECT ${facets.map(({ columns }) => columns).join(', ')} FROM ${from} ORDER BY ${facets.map((_, at) => order(`f${at}.`)).join(', ')}`,
    read: (rows: readonly Row[]): FacetValue[][] =>
      facets.map(({ read }, at) =>
        rows
          .filter((row) => row[`total${at}`] != null)
          .map((row) => ({ value: read(row[`item${at}`]), count: Number(row[`total${at}`]) })),
      ),
  };
}

/** Joins a row's children, and adds their row scope and other restrictions to `conditions`. */
function joinChildren(ref: TableRef, relation: Relation, conditions: string[]): TableRef {
  const { related, junction, link } = relationPath(ref, relation, (column) => ref.column(column), ref.joins);
  ref.joins.push(` JOIN ${junction(related.source)} ON ${link}`);
  conditions.push(...restrictions(related, relation.target));
  return related;
}
