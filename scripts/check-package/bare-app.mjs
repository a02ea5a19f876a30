import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { checkDeclarations } from './declarations.mjs';
import { project, run, tsc } from './run.mjs';
import { checkAnimals, serving } from './serving.mjs';

const OPTIONAL_PEERS = ['typeorm', '@prisma', 'prisma', 'drizzle-orm', 'ioredis', 'typescript'];

export async function checkBareApp(app, tarball) {
  await checkApp(app, tarball);
  for (const name of [...OPTIONAL_PEERS, '@angular-devkit', 'express'])
    assert(!existsSync(join(app, 'node_modules', name)), `${name} was installed`);
  const entries = ['', '/sql', '/source', '/prisma', '/syntaxes'];
  // Of these, only the Drizzle source loads its peer, and even its declarations do without.
  await checkDeclarations(app, tsc, [...entries, '/drizzle']);
  for (const name of entries.map((entry) => `'nestjs-apivalk${entry}'`))
    await run(app, 'node', '-e', `import(${name}).then(() => require(${name}))`);
  cpSync(join(project, 'test/sources/defined/list-source.test.mjs'), join(app, 'list-source.test.mjs'));
  await run(app, 'node', '--test', 'list-source.test.mjs');
}

/** pnpm links only what an app names, so this is the README's install with the peers spelt out. */
export async function checkPnpmInstall(folder, tarball) {
  const tools = await installTool(folder, 'pnpm@10');
  const app = join(folder, 'app');
  cpSync(join(project, 'test/package/bare'), app, { recursive: true });
  const peers = '@nestjs/swagger @nestjs/throttler class-transformer class-validator reflect-metadata rxjs'.split(' ');
  const pnpm = join(tools, 'pnpm/bin/pnpm.cjs');
  await run(app, 'node', pnpm, 'add', tarball, ...peers, '--store-dir', join(folder, 'store'));
  await run(app, 'node', tsc);
  await serving(app, ['node', 'dist/main.js'], checkAnimals);
}

export async function checkNode24(folder, tarball) {
  const name = process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-darwin' : process.platform;
  const runtime = `node-${name}-${process.arch}`;
  const node = join(await installTool(folder, `${runtime}@24`), runtime, 'bin/node');
  assert.match(await run(folder, node, '--version'), /^v24\./);
  await checkApp(join(folder, 'app'), tarball, node);
}

/** Installs a package apart from the app, and gives the folder that holds it. */
async function installTool(folder, name) {
  await run(folder, 'npm', 'install', '--ignore-scripts', '--prefix', join(folder, 'tools'), name);
  return join(folder, 'tools/node_modules');
}

/** Installs from a repository of the files as they are now, so that `prepare` has to build them. */
export async function checkGitInstall(folder) {
  const repository = join(folder, 'repository');
  const listed = await run(project, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of listed.split('\0'))
    if (file && existsSync(join(project, file))) cpSync(join(project, file), join(repository, file));
  // To build it, npm installs all that this lock file has.
  const { packages } = JSON.parse(readFileSync(join(repository, 'package-lock.json'), 'utf8'));
  const ofPrisma = Object.keys(packages).filter((path) => /node_modules\/(@prisma\/|prisma$)/.test(path));
  assert.deepEqual(ofPrisma, [], 'A git install would fetch Prisma');
  await run(repository, 'git', 'init');
  await run(repository, 'git', 'add', '.');
  await run(repository, 'git', '-c', 'user.name=check', '-c', 'user.email=check@example.com', 'commit', '-qm', 'Check');
  await checkApp(join(folder, 'app'), `git+${pathToFileURL(repository)}`);
}

async function checkApp(app, library, node = 'node') {
  cpSync(join(project, 'test/package/bare'), app, { recursive: true });
  await run(app, 'npm', 'install', library);
  await run(app, 'node', tsc);
  await serving(app, [node, 'dist/main.js'], checkAnimals);
  assert.match(await run(app, 'npx', 'apivalk', '--help'), /Usage: apivalk/);
}
