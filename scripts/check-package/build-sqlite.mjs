import { cpSync, existsSync, readFileSync, renameSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { run } from './run.mjs';

/** Compiles an app's better-sqlite3, which takes minutes, unless an earlier run has. */
export async function buildSqlite(app) {
  const folder = join(app, 'node_modules/better-sqlite3');
  const { version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const key = [version, process.version, process.platform, process.arch].join('-');
  const cached = join(homedir(), '.cache/nestjs-apivalk', `better-sqlite3-${key}.node`);
  const binary = join(folder, 'build/Release/better_sqlite3.node');
  if (existsSync(cached)) return cpSync(cached, binary);

  await run(folder, 'npm', 'run', 'build-release');
  cpSync(binary, `${cached}.${process.pid}`);
  renameSync(`${cached}.${process.pid}`, cached);
}
