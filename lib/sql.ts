export type { Execute, ExecuteOptions, Transaction } from './sources/sql/execute-database';
export { fromSql, type SqlOptions } from './sources/sql/from-sql';
export {
  orderBySql,
  whereSql,
  type SqlClause,
  type SqlClauseOptions,
  type WhereSqlOptions,
} from './sources/sql/sql-clauses';
export type { ColumnMapping, RelationMapping, TableMapping } from './sources/sql/table-mapping';
