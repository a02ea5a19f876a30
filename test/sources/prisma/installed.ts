import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import type { Engine } from '../../support/databases';

export type Version = 7 | 6;

const folders = { 7: __dirname, 6: join(__dirname, 'v6') };

/** The major versions of Prisma that the script `install` has put here. */
export const versions = ([7, 6] as const).filter((version) =>
  existsSync(join(folders[version], 'node_modules/prisma')),
);

if (process.env.CI && versions.length < 2) throw new Error('CI needs test/sources/prisma/install to have run');

export const providers = { postgres: 'postgresql', mariadb: 'mysql', sqlite: 'sqlite' };

export function load(version: Version, name: string): any {
  return createRequire(join(folders[version], 'package.json'))(name);
}

/** The text of a whole schema. @param settings further lines of its datasource. */
export function schemaText(version: Version, engine: Engine, models: string, settings = ''): string {
  const [url, features] = version === 6 ? ['url = env("UNUSED_URL")', 'engineType = "client"'] : ['', ''];
  return `generator client {
  provider = "prisma-client-js"
  output = "./client"
  previewFeatures = ["views"]
  ${features}
}
datasource db {
  provider = "${providers[engine]}"
  ${url}
  ${settings}
}
${models}`;
}

/** Generates a client, unless that of the same schema is there, and gives its exports. */
export async function generate(version: Version, schema: string): Promise<any> {
  const modules = join(folders[version], 'node_modules');
  const cache = join(modules, '.cache/clients');
  const folder = join(cache, createHash('sha256').update(schema).digest('hex').slice(0, 16));
  if (!existsSync(folder)) {
    await mkdir(cache, { recursive: true });
    const draft = await mkdtemp(join(cache, 'draft-'));
    try {
      await writeFile(join(draft, 'schema.prisma'), schema);
      const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: '/bin/false', CHECKPOINT_DISABLE: '1' };
      const command = [join(modules, 'prisma/build/index.js'), 'generate', '--schema', 'schema.prisma'];
      await promisify(execFile)(process.execPath, command, { cwd: draft, env });
      await rename(draft, folder);
    } catch (error) {
      await rm(draft, { recursive: true, force: true });
      // Another test file has been quicker.
      if (!existsSync(folder)) throw error;
    }
  }
  return load(version, join(folder, 'client'));
}

/** @param options those of the adapter. @param config more of the driver's. */
export function adapterFor(version: Version, engine: Engine, url: string, options?: object, config?: object): any {
  if (engine === 'postgres')
    return new (load(version, '@prisma/adapter-pg').PrismaPg)({ connectionString: url, ...config }, options);
  if (engine === 'sqlite') {
    const { PrismaLibSql, PrismaLibSQL } = load(version, '@prisma/adapter-libsql');
    return new (PrismaLibSql ?? PrismaLibSQL)({ url }, options);
  }
  const { hostname: host, port, username, password, pathname } = new URL(url);
  const [user, database] = [decodeURIComponent(username), pathname.slice(1)];
  return new (load(version, '@prisma/adapter-mariadb').PrismaMariaDb)(
    { host, port: Number(port || 3306), user, password: decodeURIComponent(password), database, ...config },
    options,
  );
}
