import type { SqlOptions } from 'nestjs-apivalk/sql';

/** What the recipe needs of better-sqlite3's `Database`. */
interface Database {
  prepare(text: string): { reader: boolean; all(values: unknown[]): unknown[]; run(values: unknown[]): unknown };
}

export function onBetterSqlite3(database: Database): Omit<SqlOptions, 'table'> {
  return {
    dialect: 'sqlite',
    database,
    async execute(text, values) {
      const statement = database.prepare(text);
      // all() throws for a statement that gives no rows.
      if (statement.reader) return statement.all(values) as object[];
      statement.run(values);
      return [];
    },
  };
}
