import type { SQL } from 'drizzle-orm';
import type { Db } from './database';

interface Dialect {
  sqlToQuery(sql: SQL): { sql: string; params: unknown[] };
}

/** Drizzle's SQL as a database's dialect writes it, but with placeholders of the caller's own. */
export function renderSql({ dialect }: Db, sql: SQL, placeholder: (index: number) => string) {
  return Object.assign(Object.create(dialect) as Dialect, { escapeParam: placeholder }).sqlToQuery(sql);
}
