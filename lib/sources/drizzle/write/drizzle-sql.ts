import { is, SQL, sql, type Column } from 'drizzle-orm';
import type { Statement } from '../../sql/statement';

/** Our SQL, with the values that were bound in it, as Drizzle's builders take it. */
export function drizzleSql(statement: Statement, text: string): SQL {
  const { sql: marked, parameters } = statement.compile(text, (index) => `\0${index}\0`);
  return sql.join(
    marked.split('\0').map((piece, at) => {
      if (at % 2 === 0) return sql.raw(piece);
      const value = parameters[Number(piece)];
      return is(value, SQL) ? value : sql.param(value);
    }),
  );
}

/** Binds a value that Drizzle converts for its column, or SQL that stands for one. */
export function bindForColumn({ bind }: Statement, column: Column, value: unknown): string {
  return bind(is(value, SQL) ? value : sql`${sql.param(value, column)}`);
}
