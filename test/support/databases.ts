import { randomBytes } from 'node:crypto';
import { DataSource } from 'typeorm';

export type Engine = 'sqlite' | 'postgres' | 'mariadb';

const urls = { postgres: process.env.POSTGRES_URL, mariadb: process.env.MARIADB_URL };

if (process.env.CI && !(urls.postgres && urls.mariadb)) throw new Error('CI needs POSTGRES_URL and MARIADB_URL');

/** SQLite, and each server whose URL is in the environment. */
export const engines = (['sqlite', 'postgres', 'mariadb'] as const).filter(
  (engine) => engine === 'sqlite' || urls[engine],
);

/** `describe.each` for cases that need a server. With none, it shows one skipped test. */
export function eachOrSkip(cases: readonly any[]): (name: string, body: (...values: any[]) => void) => void {
  return cases.length > 0 ? describe.each(cases) : (name) => it.skip(name.replaceAll('%s', '…'), () => {});
}

/** A new, empty database with the entities' tables. Test files run in parallel, so each has its own. */
export async function createDatabase(engine: Engine, options: object = {}) {
  if (engine === 'sqlite') {
    const dataSource = await new DataSource({ type: 'sqljs', synchronize: true, ...options }).initialize();
    return { dataSource, url: undefined, drop: () => dataSource.destroy() };
  }
  const name = `apivalk_${randomBytes(6).toString('hex')}`;
  const server = await new DataSource({ type: engine, url: urls[engine] }).initialize();
  await server.query(`CREATE DATABASE ${name} ${engine === 'mariadb' ? 'CHARACTER SET utf8mb4' : ''}`);
  const url = new URL(`/${name}`, urls[engine]).href;
  const driver = engine === 'mariadb' ? { charset: 'utf8mb4', timezone: 'Z' } : {};
  const dataSource = new DataSource({ type: engine, url, synchronize: true, ...driver, ...options });

  async function drop() {
    if (dataSource.isInitialized) await dataSource.destroy();
    await server.query(`DROP DATABASE ${name} ${engine === 'postgres' ? 'WITH (FORCE)' : ''}`);
    await server.destroy();
  }

  await dataSource.initialize().catch(async (error) => {
    await drop();
    throw error;
  });
  return { dataSource, url, drop };
}

export type Database = Awaited<ReturnType<typeof createDatabase>>;

/** A database that lives for the enclosing `describe`. Its members exist once the tests run. */
export function useDatabase(engine: Engine, options?: object): Database {
  const database = {} as Database;
  beforeAll(async () => {
    Object.assign(database, await createDatabase(engine, options));
  });
  afterAll(() => database.drop?.());
  return database;
}
