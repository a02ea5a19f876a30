import type { Execute, SqlOptions } from 'nestjs-apivalk/sql';
import { sql } from 'drizzle-orm';
import type { NodePgDatabase } from 'drizzle-orm/node-postgres';

export function onDrizzle<Schema extends Record<string, unknown>>(
  db: NodePgDatabase<Schema>,
): Omit<SqlOptions, 'table'> {
  function on(executor: Pick<NodePgDatabase, 'execute'>): Execute {
    return async (text, values) => {
      // Drizzle numbers parameters itself, so each $n outside quotes becomes one of its own.
      const chunks = text
        .split(/('[^']*'|"[^"]*"|\$\d+)/)
        .map((part) => (/^\$\d+$/.test(part) ? sql.param(values[Number(part.slice(1)) - 1]) : sql.raw(part)));
      return (await executor.execute(sql.join(chunks))).rows;
    };
  }
  return {
    dialect: 'postgres',
    database: db,
    execute: on(db),
    transaction: (work) => db.transaction((transaction) => work(on(transaction))),
  };
}
