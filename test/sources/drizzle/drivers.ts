import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createPool } from 'mysql2/promise';
import { Pool } from 'pg';
import initSqlJs from 'sql.js';
import { engines, useDatabase, type Engine } from '../../support/databases';
import { betterSqlitePath, isInstalled, type Drizzle } from './versions';

const all: [entry: string, engine: Engine, isAvailable: boolean][] = [
  ['sql-js', 'sqlite', true],
  ['libsql', 'sqlite', isInstalled],
  ['better-sqlite3', 'sqlite', betterSqlitePath !== undefined],
  ['node-postgres', 'postgres', true],
  ['postgres-js', 'postgres', isInstalled],
  ['mysql2', 'mariadb', true],
];

/** Drizzle's entry point for each driver that can run here, and its engine. */
export const drivers = all
  .filter(([, engine, isAvailable]) => isAvailable && engines.includes(engine))
  .map(([entry, engine]): [string, Engine] => [entry, engine]);

/** An empty database for the enclosing `describe`, reached through one driver. */
export function useDriver(drizzle: Drizzle, name: string, engine: Engine) {
  const core = drizzle.entry({ postgres: 'pg-core', mariadb: 'mysql-core', sqlite: 'sqlite-core' }[engine]);
  const clients: any[] = [];
  const logged: string[] = [];
  let client: any;
  let folder: string;

  afterAll(async () => {
    for (const each of clients) await (each.end ? each.end() : each.close());
    rmSync(folder, { recursive: true });
  });
  const server = engine === 'sqlite' ? undefined : useDatabase(engine);
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'apivalk-drizzle-'));
    client = await connect();
    if (engine === 'sqlite') await run('PRAGMA foreign_keys = ON');
  });

  /** A further pool on the database, or on SQLite a connection. It is closed with the database. */
  async function connect({ size = 5, url = server?.url } = {}) {
    const open = {
      'sql-js': async () => new (await initSqlJs()).Database(),
      libsql: () => drizzle.driver('@libsql/client').createClient({ url: `file:${join(folder, 'test.db')}` }),
      'better-sqlite3': () => new (drizzle.driver('better-sqlite3'))(':memory:'),
      'node-postgres': () => new Pool({ connectionString: url, max: size }).on('error', () => {}),
      'postgres-js': () => drizzle.driver('postgres')(url, { max: size, onnotice() {} }),
      mysql2: () => createPool({ uri: url, connectionLimit: size, supportBigNumbers: true }),
    }[name]!;
    clients.push(await open());
    return clients.at(-1);
  }

  function open(config: object = {}, on = client) {
    const whole = { mode: 'default', logger: { logQuery: (sql: string) => logged.push(sql) }, ...config };
    const { drizzle: create } = drizzle.entry(name);
    return name === 'sql-js' ? create(on, whole) : create({ client: on, ...whole });
  }

  async function run(...statements: string[]): Promise<void> {
    for (const text of statements) await open()[engine === 'sqlite' ? 'run' : 'execute'](drizzle.orm.sql.raw(text));
  }

  return {
    ...drizzle,
    name,
    engine,
    core,
    table: core.pgTable ?? core.mysqlTable ?? core.sqliteTable,
    int: core.integer ?? core.int,
    /** Text that can be a key. */
    text: (column?: string) =>
      engine === 'sqlite' ? core.text(column ?? '') : core.varchar(column ?? '', { length: 40 }),
    isSynchronous: name === 'sql-js' || name === 'better-sqlite3',
    by: <Value>(postgres: Value, mariadb: Value, sqlite: Value) => ({ postgres, mariadb, sqlite })[engine],
    server,
    logged,
    connect,
    open,
    run,
  };
}

export type Driver = ReturnType<typeof useDriver>;
