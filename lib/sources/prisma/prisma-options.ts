import type { OrmOptions } from '../orm/orm-options';

export interface PrismaOptions extends OrmOptions {
  /**
   * Reads are SQL of our own, which passes by a client's `query` and `result` extensions and its `omit`. So a client that
   * has any is refused, until you have restated them in DTOs and row scopes, and named their kinds here.
   */
  readonly restated?: readonly ('query' | 'result' | 'omit')[];
  /** The text of the Prisma schema. Join several files with line breaks. @default the text in the generated client */
  readonly schema?: string;
  /** The PostgreSQL schema of models that have no `@@schema`. @default the adapter's `schema` option, or `public` */
  readonly databaseSchema?: string;
}

/** A model of a Prisma client, such as `prisma.post`. */
export interface PrismaDelegate {
  findMany(...args: never[]): unknown;
}

/** What every Prisma client has, in a transaction or not. */
export interface PrismaHandle {
  $queryRawUnsafe<Result = unknown>(sql: string, ...values: unknown[]): Promise<Result>;
  $executeRawUnsafe(sql: string, ...values: unknown[]): Promise<number>;
}
