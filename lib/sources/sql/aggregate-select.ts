import type { FieldPath } from '../../query/fields/contract';
import type { AggregateGroup, AggregationPlan } from '../../query/rows/aggregation';
import type { Row } from '../../query/rows/row';
import { joinTo, rootConditions } from './compile-condition';
import { groupedValue } from './grouped-value';
import { Projection } from './projection';
import { whereClause, type Statement } from './statement';
import type { TableMapping } from './table-mapping';
import { TableRef } from './table-ref';

/** The SELECT of a query's aggregates, and the function that reads each of its rows. */
export function aggregateSelect(statement: Statement, table: TableMapping, { measures, groups = [] }: AggregationPlan) {
  const { dialect, query } = statement;
  const root = new TableRef(statement, table);
  const where = whereClause(rootConditions(root));
  // Values get names in an inner SELECT, since a database cannot tell that two expressions with parameters are the
  // same.
  const values = new Projection();
  const results = new Projection();

  const column = ({ relations, field }: FieldPath, apply: (value: string) => string) => {
    const { expression, select, read } = groupedValue(joinTo(root, { relations, field }), field);
    const value = `matching.${values.add(expression)}`;
    const alias = results.add(select(apply(value)));
    return { value, read: (row: Row) => read(row[alias]) };
  };

  const count = results.add('COUNT(*)');
  const grouping = groups.map(({ path }) => column(path, (value) => value));
  const measuring = measures.map(({ kind, path }) => {
    const { value, read } = column(path, (value) => `${kind === 'avg' ? 'SUM' : kind.toUpperCase()}(${value})`);
    return { read, count: results.add(`COUNT(${value})`) };
  });

  const { includedRows } = query.limits;
  const order = grouping.map(({ value }) => dialect.orderBy(value, false, false)).join(', ');
  const grouped =
    order &&
    ` GROUP BY ${grouping.map(({ value }) => value).join(', ')} ORDER BY ${order}${Number.isFinite(includedRows) ? ` LIMIT ${includedRows + 1}` : ''}`;
  return {
    text: `SELECT ${results.columns} FROM (SELECT ${values.columns} FROM ${root.from}${where}) matching${grouped}`,
    read: (row: Row): AggregateGroup => ({
      count: Number(row[count]),
      group: grouping.map(({ read }) => read(row)),
      measures: measuring.map((measure) => ({ value: measure.read(row), count: Number(row[measure.count]) })),
    }),
  };
}
