import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { checkDeclarations } from './declarations.mjs';
import { createApp, fixtures, generate, read, tsc } from './nest-apps.mjs';
import { run } from './run.mjs';
import { serving } from './serving.mjs';

/** An app that has only a schema: the generator has to add the service and its driver adapter. */
export async function checkPrismaApp(app, tarball) {
  await withDatabase(async (url) => {
    await createApp(app, 'nest12', ['--type', 'esm', '--no-observe', '--skip-skills']);
    cpSync(join(fixtures, 'prisma'), app, { recursive: true });
    await run(app, 'npm', 'install', 'prisma@7.10.1', '@prisma/client@7.10.1', tarball);
    await run(app, 'npx', 'prisma', 'generate');
    await checkBlog(app, url);
    await checkDeclarations(app, tsc, ['/prisma']);
  });
}

export async function checkDrizzleApp(app, tarball) {
  await withDatabase(async (url) => {
    await createApp(app, 'nest11', ['--strict']);
    cpSync(join(fixtures, 'drizzle'), app, { recursive: true });
    await run(app, 'npm', 'uninstall', '--ignore-scripts', '@nestjs/typeorm', 'typeorm', 'better-sqlite3', 'ioredis');
    await run(app, 'npm', 'install', 'drizzle-orm@0.45.4', 'pg@8', '@types/pg@8', tarball);
    await checkBlog(app, url);
    await checkDeclarations(app, tsc, ['/drizzle']);
  });
}

async function withDatabase(work) {
  const server = process.env.POSTGRES_URL;
  assert(server, 'Set POSTGRES_URL to a server on which this check may create a database');
  const name = `apivalk_package_${randomBytes(4).toString('hex')}`;
  const url = Object.assign(new URL(server), { pathname: name }).href;
  await query(server, `CREATE DATABASE ${name}`);
  try {
    await query(url, readFileSync(join(fixtures, 'blog.sql'), 'utf8'));
    await work(url);
  } finally {
    await query(server, `DROP DATABASE ${name} WITH (FORCE)`);
  }
}

async function query(url, text) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text)).rows;
  } finally {
    await client.end();
  }
}

async function checkBlog(app, url) {
  assert.match(await generate(app, 'resource', 'users'), /CREATE.* src\/users\/users\.controller\.spec\.ts/);
  for (const name of ['posts', 'votes']) await generate(app, 'resource', name);
  for (const name of ['typeorm', 'sql.js']) assert(!existsSync(join(app, 'node_modules', name)), `${name} was added`);
  await run(
    app,
    'npx',
    'prettier',
    '--check',
    'src/{users,posts,votes,prisma}/*.ts',
    '--no-error-on-unmatched-pattern',
  );
  await run(app, 'node', tsc, '--noEmit', '--incremental', 'false');
  // Without the database's URL, which the generated specs must not need.
  await run(app, 'npm', 'test', '--', '--testTimeout=60000');

  let served;
  await serving(app, ['env', `DATABASE_URL=${url}`, 'npm', 'start'], async (send, output) => {
    await checkResponses(send, url);
    assert.match((await send('GET', '/docs')).body, /swagger-ui/);
    served = (await send('GET', '/docs-json')).body;
    assert.doesNotMatch(output(), /ERROR/);
  });
  checkDocument(served);
  await run(app, 'npx', 'apivalk', 'openapi');
  assert.deepEqual(JSON.parse(read(app, 'openapi.json')), served);
}

async function checkResponses(send, url) {
  const author = { id: 1, email: 'ada@example.com' };
  assert.deepEqual((await send('GET', '/users')).body.data, [author]);
  assert.equal((await send('POST', '/users', { email: 'bo@example.com' })).status, 405);

  const sent = { title: 'Engines', views: '9007199254740993', tags: ['a'], meta: { a: [1] }, dueOn: '2031-05-06' };
  const created = await send('POST', '/posts', { ...sent, price: '9.5', authorId: 1 });
  assert.equal(created.status, 201, JSON.stringify(created.body));
  const { id, createdAt, updatedAt, ...post } = created.body.data;
  assert.deepEqual(post, { ...sent, price: '9.50', status: 'draft', authorId: 1 });
  for (const time of [createdAt, updatedAt]) assert.match(time, /^\d{4}-.*Z$/);
  assert.equal((await send('POST', '/posts', { title: 'Looms', authorId: 1 })).status, 201);

  assert.equal((await send('PATCH', `/posts/${id}`, { status: 'published' })).status, 200);
  const { body } = await send('GET', '/posts?status=published&author.email[contains]=ADA&fields=id,title,author');
  assert.deepEqual(body.data, [{ id, title: 'Engines', author }]);
  for (const invalid of [{ title: 'x'.repeat(21) }, { status: 'lost' }, { authorId: 2 }, { title: null }])
    assert.equal((await send('PATCH', `/posts/${id}`, invalid)).status, 422, JSON.stringify(invalid));

  const vote = { postId: id, userId: 1, stars: 5 };
  assert.equal((await send('POST', '/votes', vote)).status, 201);
  assert.equal((await send('POST', '/votes', vote)).status, 409);
  assert.deepEqual((await send('GET', `/votes/${id}/1`)).body.data, vote);

  assert.equal((await send('DELETE', `/posts/${id}`)).status, 200);
  assert.equal((await send('GET', `/posts/${id}`)).status, 404);
  assert.deepEqual(await query(url, 'SELECT id FROM posts WHERE deleted_at IS NOT NULL'), [{ id }]);
}

function checkDocument(document) {
  const methods = Object.entries(document.paths).map(([path, item]) => [path, Object.keys(item).sort().join(' ')]);
  assert.deepEqual(Object.fromEntries(methods), {
    '/': 'get',
    '/users': 'get',
    '/users/{id}': 'delete get patch',
    '/posts': 'get post',
    '/posts/{id}': 'delete get patch',
    '/votes': 'get post',
    '/votes/{postId}/{userId}': 'delete get patch',
  });
  const { $ref } = document.paths['/posts'].post.requestBody.content['application/json'].schema;
  const { required, properties } = document.components.schemas[$ref.split('/').at(-1)];
  assert.deepEqual(required, ['title', 'authorId']);
  assert.deepEqual(Object.keys(properties), 'title status views price tags meta dueOn authorId'.split(' '));
  assert.equal(properties.title.maxLength, 20);
  assert.deepEqual(properties.status.enum, ['draft', 'published']);
  assert.doesNotMatch(JSON.stringify(document), /password|deletedAt/);
}
