import type { DialectName } from '../../query/conditions/sql';
import { DeclarationError } from '../../query/errors/errors';
import type { ListQuery } from '../../query/list-query';
import { dialectNamed } from './dialects/dialect-named';
import { orderList } from './keys';
import { QueryClauses } from './query-clauses';
import type { TableMapping } from './table-mapping';

/** Describes the table as for `fromSql()`, and how the clause fits into your statement. */
export interface SqlClauseOptions extends TableMapping {
  /** The database to write SQL for. */
  readonly dialect: DialectName | 'mariadb';
  /** The table's alias in your statement. The clause quotes it. @default the table's name */
  readonly alias?: string;
  /** The number of the clause's first placeholder, such as 2 for `$2`. Only PostgreSQL uses it. @default 1 */
  readonly firstParameter?: number;
}

/** The options of `whereSql()`. */
export interface WhereSqlOptions extends SqlClauseOptions {
  /** The kind of your statement. Required if the DTO has row scopes for writes. @default 'select' */
  readonly statement?: 'select' | 'update' | 'delete' | 'restore';
}

/** Part of a statement, without its keyword, and the values of its placeholders. */
export interface SqlClause {
  /** The SQL text, with placeholders. */
  readonly sql: string;
  /** The values of the placeholders, in order. */
  readonly parameters: unknown[];
}

const statements = ['select', 'update', 'delete', 'restore'];

/**
 * Compiles a query's filters, row scope and soft-delete check to one bracketed condition for your own WHERE.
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

/** Compiles a query's sort for your own ORDER BY. It ends with the id, so no two rows tie. */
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
