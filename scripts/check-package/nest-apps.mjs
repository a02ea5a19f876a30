import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { checkDeclarations } from './declarations.mjs';
import { project, run } from './run.mjs';
import { checkAnimals, serving } from './serving.mjs';

export const fixtures = join(project, 'test/package');
export const tsc = 'node_modules/typescript/bin/tsc';

export const generate = (app, ...args) => run(app, 'npx', 'nest', 'g', '-c', 'nestjs-apivalk', ...args);
export const read = (app, file) => readFileSync(join(app, file), 'utf8');

export async function checkNest12(app, tarball) {
  await createApp(app, 'nest12', ['--type', 'esm', '--no-observe', '--skip-skills']);
  await run(app, 'npm', 'install', tarball);
  await generate(app, 'init');
  await checkGenerated(app, 'nest12');

  await serving(app, ['node', 'dist/discovered/main.js'], async (send) =>
    assert.deepEqual((await send('GET', '/greeting')).body, { text: 'Hello' }),
  );
  for (const entry of ['', '/typeorm', '/sql', '/source', '/redis', '/syntaxes']) {
    const names = JSON.stringify(['@nestjs/core', '@nestjs/swagger', 'typeorm', `nestjs-apivalk${entry}`]);
    await run(app, 'node', '--input-type=module', '-e', `await Promise.all(${names}.map((name) => import(name)))`);
  }
  await checkDeclarations(app, tsc, ['', '/typeorm', '/sql', '/source', '/syntaxes']);
}

export async function checkNest11(app, tarball) {
  await createApp(app, 'nest11', ['--strict']);
  await run(app, 'npm', 'install', tarball);
  // Unoptimised, SQLite compiles in a fraction of the time.
  await run(
    join(app, 'node_modules/better-sqlite3'),
    'env',
    'CFLAGS=-O0',
    'CXXFLAGS=-O0',
    'npm',
    'run',
    'build-release',
  );
  await run(app, 'npx', 'nest', 'add', 'nestjs-apivalk', '--skip-install');
  await checkGenerated(app, 'nest11');

  const entries = ['', '/typeorm', '/sql', '/source', '/redis', '/syntaxes'];
  await checkDeclarations(app, tsc, entries);
  await checkDeclarations(app, tsc, entries, 'commonjs');
}

/** What `nest new` writes, with the fixture's locked packages. */
export async function createApp(app, fixture, flags) {
  for (const file of ['package.json', 'package-lock.json']) cpSync(join(fixtures, fixture, file), join(app, file));
  await run(app, 'npm', 'ci', '--ignore-scripts');
  await run(app, 'npx', 'nest', 'new', 'fresh', '-p', 'npm', '--skip-git', '--skip-install', ...flags);
  for (const file of readdirSync(join(app, 'fresh')))
    if (file !== 'package.json') renameSync(join(app, 'fresh', file), join(app, file));
  rmSync(join(app, 'fresh'), { recursive: true });
}

async function checkGenerated(app, fixture) {
  const state = () => [readdirSync(join(app, 'src')), read(app, 'src/app.module.ts'), read(app, 'package.json')];
  const before = state();
  assert.match(await generate(app, 'resource', 'animals', '--dry-run'), /CREATE.* src\/animals\/animal\.dto\.ts/);
  assert.deepEqual(state(), before, '--dry-run changed the app');

  await generate(app, 'resource', 'animals');
  await run(app, 'npx', 'prettier', '--check', 'src');
  cpSync(join(fixtures, 'both'), app, { recursive: true });
  await generate(app, 'dto', 'shelter');
  await generate(app, 'resource', 'shelters');
  await run(app, 'npm', 'ls');
  addSources(app, fixture);

  await run(app, 'node', tsc, '--noEmit', '--incremental', 'false');
  await run(app, 'npm', 'test', '--', '--testTimeout=60000');

  let served;
  await serving(app, ['npm', 'start'], async (send) => {
    await checkAnimals(send);
    const { id, ...shelter } = (await send('POST', '/shelters', { city: 'Oslo', budget: '9.5' })).body.data;
    assert.deepEqual(shelter, { city: 'Oslo', size: 'small', budget: '9.50' });
    assert.equal((await send('PATCH', `/shelters/${id}`, { size: 'huge' })).status, 422);
    assert.match((await send('GET', '/docs')).body, /swagger-ui/);
    served = (await send('GET', '/docs-json')).body;
    assert(served.paths['/animals'].get.parameters.some(({ name }) => name === 'name[contains]'));
  });

  await run(app, 'npx', 'apivalk', 'openapi');
  assert.deepEqual(JSON.parse(read(app, 'openapi.json')), served);
  assert.match(await run(app, 'npx', 'apivalk', 'routes'), /DELETE +\/animals\/\S+ +public/);
}

/** A fixture's specs are named `*.test.ts`, which keeps this project's own Jest away from them. */
function addSources(app, fixture) {
  const sources = join(fixtures, fixture, 'src');
  for (const file of readdirSync(sources, { recursive: true }))
    if (file.endsWith('.ts')) cpSync(join(sources, file), join(app, 'src', file.replace(/\.test\.ts$/, '.spec.ts')));
}
