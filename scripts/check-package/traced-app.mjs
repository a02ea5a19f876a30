import assert from 'node:assert/strict';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { project, run, tsc } from './run.mjs';
import { checkAnimals, serving } from './serving.mjs';

/** Runs one app under each tracer on each platform, and as a bundle. */
export async function checkTracedApp(app, tarball) {
  cpSync(join(project, 'test/package/traced'), app, { recursive: true });
  await run(app, 'npm', 'install', tarball);
  await run(app, 'node', tsc);
  for (const platform of ['express', 'fastify']) {
    await serving(app, ['node', '--import', './dist/sentry.js', 'dist/main.js', platform], checkFeatures(true));
    await serving(app, ['node', 'dist/main.js', platform, 'observe'], checkFeatures(true));
  }

  // With `module` first, a bundle has class-transformer's ES build, whose storage is not that of its CommonJS build.
  const external = ['@nestjs/*', 'class-validator', 'reflect-metadata', 'rxjs'].map((name) => `--external:${name}`);
  const options = ['--bundle', '--keep-names', '--platform=node', '--main-fields=module,main', '--outfile=bundle.cjs'];
  await run(app, 'npx', 'esbuild', 'dist/main.js', ...options, ...external);
  assert.match(readFileSync(join(app, 'bundle.cjs'), 'utf8'), /class-transformer\/esm5\/index/);
  await serving(app, ['node', 'bundle.cjs'], checkFeatures(false));
}

const checkFeatures = (wrapped) => async (send, output) => {
  assert.deepEqual((await send('GET', '/notes/wrapped')).body, { wrapped });
  assert.equal((await send('GET', '/notes/wrapped')).status, 429);
  await checkAnimals(send);
  assert.equal((await send('PUT', '/notes')).status, 405);

  assert.equal((await send('GET', '/notes')).status, 401);
  assert.deepEqual((await send('GET', '/notes', undefined, { 'x-api-key': 'bo' })).body.data, [{ id: 2, text: 'His' }]);
  assert.equal((await send('POST', '/notes', { text: 1 })).status, 422);
  assert.deepEqual(await send('POST', '/notes', { text: ' New ' }), { status: 202, body: { id: 3, text: 'New' } });

  const warnings = output().match(/WARN.*\[Apivalk\].*/g);
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /NotesController.cached is cached by its URL/);
};
