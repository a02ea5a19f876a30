import { existsSync } from 'node:fs';
import { join } from 'node:path';

export type Version = '0.45' | '1.0';

/** Whether `install` has fetched Drizzle 1, postgres.js and libSQL. */
export const isInstalled = existsSync(join(__dirname, 'node_modules/drizzle-orm-1'));

if (process.env.CI && !isInstalled) throw new Error('CI must run test/sources/drizzle/install');

/** better-sqlite3 compiles for minutes, so it joins in only where this names a folder that has it. */
export const betterSqlitePath = process.env.BETTER_SQLITE3_PATH;

/** Loads one version of Drizzle, and our entry point on top of it. A test file can have only one. */
export function loadDrizzle(version: Version) {
  const root = version === '1.0' ? 'drizzle-orm-1' : 'drizzle-orm';
  const load = (name: string): any => jest.requireActual(name);
  if (version === '1.0') jest.doMock('drizzle-orm', () => load(root));
  // The root's Drizzle cannot see this folder's drivers.
  const drivers = { postgres: 'postgres', '@libsql/client': '@libsql/client/node', 'better-sqlite3': betterSqlitePath };
  for (const [name, path] of Object.entries(drivers)) jest.doMock(name, () => load(path!), { virtual: true });

  return {
    version,
    fromDrizzle: load('nestjs-apivalk/drizzle').fromDrizzle,
    orm: load(root),
    /** An entry point such as `pg-core`. */
    entry: (name: string) => load(`${root}/${name}`),
    driver: (name: keyof typeof drivers) => load(drivers[name]!),
  };
}

export type Drizzle = ReturnType<typeof loadDrizzle>;
