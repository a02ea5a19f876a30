import type { SQL } from 'drizzle-orm';

/** What we use of Drizzle's builders, whose own types differ with the dialect and the version. */
export interface Builders {
  select(fields: Values): { from(source: SQL): PromiseLike<Record<string, unknown>[]> };
  insert(table: object): { values(rows: Values[]): Insert };
  update(table: object): { set(values: Values): { where(condition: SQL): PromiseLike<unknown> } };
  delete(table: object): { where(condition: SQL): PromiseLike<unknown> };
}

export type Values = Record<string, SQL>;

interface Insert extends PromiseLike<unknown> {
  /** Not on MySQL. */
  returning(fields: Values): PromiseLike<Record<string, unknown>[]>;
  /** Not on MySQL. */
  onConflictDoNothing?(): PromiseLike<unknown>;
  /** Only on MySQL. */
  onDuplicateKeyUpdate(config: { set: Values }): PromiseLike<unknown>;
}
