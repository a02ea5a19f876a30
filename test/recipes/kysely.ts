import type { Execute, SqlOptions } from 'nestjs-apivalk/sql';
import { CompiledQuery, type Kysely } from 'kysely';

export function onKysely<Tables>(db: Kysely<Tables>, dialect: SqlOptions['dialect']): Omit<SqlOptions, 'table'> {
  function on(executor: Kysely<Tables>): Execute {
    return async (text, values) => (await executor.executeQuery(CompiledQuery.raw(text, values))).rows;
  }
  return {
    dialect,
    database: db,
    execute: on(db),
    transaction: (work) => db.transaction().execute((transaction) => work(on(transaction))),
  };
}
