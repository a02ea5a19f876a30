import { DeclarationError } from '../../query/errors/errors';
import type { Row } from '../../query/rows/row';
import { cancelStatement } from '../drivers/cancel-statement';
import { queryNamed } from '../drivers/named-statements';
import { CompiledSql, kindOf, onClient, type Db } from './database';
import type { Driver } from './driver';
import { postgresJs } from './postgres-js';

interface PgClient {
  on(event: 'error', listener: () => void): void;
  off(event: 'error', listener: () => void): void;
  release(destroy: boolean): void;
}

interface MysqlConnection {
  readonly connection: object;
  release(): void;
  destroy(): void;
}

function ignore(): void {}

const nodePostgres: Driver = {
  dialect: 'postgres',
  isPool: ({ session }) => 'totalCount' in session.client,
  async lease(db) {
    const { client: own } = db.session;
    if (!this.isPool(db)) return { db, cancel: () => cancelStatement(own), release: ignore };
    const client = await (own as { connect(): Promise<PgClient> }).connect();
    // Without a listener, a lost connection would crash the process. Its statements still reject.
    client.on('error', ignore);
    function release(isBroken: boolean): void {
      if (!isBroken) client.off('error', ignore);
      client.release(isBroken);
    }
    return { db: onClient(db, client), cancel: () => cancelStatement(client), release };
  },
  preparing: (leased, pool) =>
    onClient(leased, {
      query: async ({ text }: { text: string }, values: unknown[]) => ({
        rows: await queryNamed(leased.session.client, pool.session.client, text, values),
      }),
    }),
  query: async (db, sql, parameters) => ((await db.execute(new CompiledSql(sql, parameters))) as { rows: Row[] }).rows,
};

const mysql2: Driver = {
  dialect: 'mysql',
  isPool: ({ session }) => 'getConnection' in session.client,
  async lease(db) {
    const own = db.session.client as MysqlConnection & { getConnection(): Promise<MysqlConnection> };
    if (!this.isPool(db)) return { db, cancel: () => cancelStatement(own.connection), release: ignore };
    const client = await own.getConnection();
    return {
      db: onClient(db, client),
      cancel: () => cancelStatement(client.connection),
      release: (isBroken) => (isBroken ? client.destroy() : client.release()),
    };
  },
  query: async (db, sql, parameters) => ((await db.execute(new CompiledSql(sql, parameters))) as unknown[])[0],
};

const WITHOUT_ROWS = /^\s*(INSERT|UPDATE|DELETE|REPLACE|BEGIN|COMMIT|ROLLBACK|SAVEPOINT|RELEASE|CREATE|ALTER|DROP)\b/i;

const sqlite: Driver = {
  dialect: 'sqlite',
  isPool: () => false,
  // better-sqlite3 throws if `all` is called on a statement that returns no rows.
  async query(db, sql, parameters) {
    const statement = new CompiledSql(sql, parameters);
    if (!WITHOUT_ROWS.test(sql) || /\bRETURNING\b/i.test(sql)) return db.all(statement);
    await db.run(statement);
    return [];
  },
};

const synchronousSqlite: Driver = { ...sqlite, isSynchronous: true };

const drivers = new Map(
  Object.entries({
    NodePgSession: nodePostgres,
    PostgresJsSession: postgresJs,
    MySql2Session: mysql2,
    BetterSQLiteSession: synchronousSqlite,
    SQLJsSession: synchronousSqlite,
    LibSQLSession: sqlite,
  }),
);

export function driverOf({ session }: Db): Driver {
  const driver = drivers.get(kindOf(session));
  if (driver) return driver;
  throw new DeclarationError(
    'fromDrizzle',
    `it does not know how the driver of ${kindOf(session) || 'this database'} runs transactions and returns rows`,
    "Use Drizzle's node-postgres, postgres-js, mysql2, better-sqlite3, libsql or sql-js, or else use fromSql",
  );
}

/**
 * Unwraps the driver's error. Drizzle's own errors quote the statement and its values, so a client's text could be
 * mistaken for the database's message.
 */
export function driverError(driver: Driver, error: unknown): unknown {
  let inner = error as Error | undefined;
  while (inner?.cause && /^Failed (query: |to run the query )/.test(inner.message)) inner = inner.cause as Error;
  return driver.translateError ? driver.translateError(inner) : inner;
}
