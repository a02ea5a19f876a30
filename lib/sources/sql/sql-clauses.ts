import type { DialectName } from '../../query/conditions/sql';
import { DeclarationError } from '../../query/errors/errors';
import type { ListQuery } from '../../query/list-query';
import { dialectNamed } from './dialects/dialect-named';
import { orderList } from './keys';
import { QueryClauses } from './query-clauses';
import type { TableMapping } from './table-mapping';

/** The table as `fromSql` takes it, and its place in your statement. */
export interface SqlClauseOptions extends TableMapping {
  readonly dialect: DialectName | 'mariadb';
  /** What your statement calls the table. It is written in quotes. @default the table's name */
  readonly alias?: string;
  /** The number of PostgreSQL's first placeholder. The other databases have no numbers. @default 1 */
  readonly firstParameter?: number;
}

export interface WhereSqlOptions extends SqlClauseOptions {
  /** What your statement does. It must be stated if the DTO has row scopes for writes. @default 'select' */
  readonly statement?: 'select' | 'update' | 'delete' | 'restore';
}

/** Part of a statement, without its keyword, and the values of its placeholders. */
export interface SqlClause {
  readonly sql: string;
  readonly parameters: unknown[];
}

const statements = ['select', 'update', 'delete', 'restore'];

/**
 * All that a query asks of a row, with its row scope and soft deletes, as one condition in brackets.
 *
 * @example
 * ```ts
 * const where = whereSql(query, { dialect: 'postgres', table: 'animals', statement: 'update', firstParameter: 2 });
 * await pool.query(`UPDATE animals SET fee = $1 WHERE ${where.sql}`, [0, ...where.parameters]);
 * ```
 */
export function whereSql<T>(query: ListQuery<T>, options: WhereSqlOptions): SqlClause {
  const { name, writeScopes } = query.state.contract;
  if (options.statement === undefined && writeScopes.length > 0) {
    const fix = "Say what yours does with the option statement, such as 'select'";
    throw new DeclarationError('whereSql', `${name} has row scopes for writes, which depend on the statement`, fix);
  }
  return clause('whereSql', query, options, (clauses) => clauses.where());
}

/** A query's order, for an ORDER BY. It ends with the id, so no two rows tie. */
export function orderBySql<T>(query: ListQuery<T>, options: SqlClauseOptions): SqlClause {
  return clause('orderBySql', query, options, (clauses) => orderList(clauses.statement, clauses.keys()));
}

function clause<T>(
  caller: string,
  query: ListQuery<T>,
  options: WhereSqlOptions,
  write: (clauses: QueryClauses) => string,
): SqlClause {
  const { alias = options.table, firstParameter = 1, statement = 'select' } = options;
  if (typeof alias !== 'string') throw new DeclarationError(caller, 'its table is a query, with no name', 'Pass alias');
  if (!Number.isSafeInteger(firstParameter) || firstParameter < 1)
    throw new DeclarationError(caller, 'firstParameter is not a positive integer', 'Add 1 to the number of your own');
  if (!statements.includes(statement))
    throw new DeclarationError(caller, `"${statement}" is no kind of statement`, `Use ${statements.join(', ')}`);

  const dialect = dialectNamed(options.dialect);
  const clauses = new QueryClauses(query as ListQuery<unknown>, dialect, options, alias, statement);
  const numbered = dialect.numbersParameters ? (at: number) => `$${firstParameter + at}` : undefined;
  return clauses.statement.compile(write(clauses), numbered);
}
