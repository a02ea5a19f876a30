// Exports a million PostgreSQL rows from a server with a 128 MB heap, and compares its CPU time with that of a database
// cursor piped into the same CSV library. It needs POSTGRES_URL, and creates and drops a database of its own.
import 'reflect-metadata';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { stringify } from 'csv-stringify';
import { ApiField, ApivalkModule, Resource, ResourceController } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, get } from 'node:http';
import { cpus } from 'node:os';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { DataSource, EntitySchema } from 'typeorm';

const ROWS = 1_000_000;
const ROUNDS = 3;
const HEAP = '--max-old-space-size=128';

const table = `
  CREATE TABLE sale (id int PRIMARY KEY, customer text NOT NULL, note text, quantity int NOT NULL,
    price numeric(10, 2) NOT NULL, sold_at timestamptz NOT NULL);
  INSERT INTO sale SELECT n, 'Customer ' || n % 9973, CASE WHEN n % 3 > 0 THEN 'Café, "' || md5(n::text) || '"' END,
    n % 50, n % 20000 / 100.0 - 50, timestamptz '2026-01-01Z' + n * interval '1 second'
  FROM generate_series(1, ${ROWS}) n;
  ANALYZE sale`;

/** Each column's type in the table, and in the DTO. */
const columns = {
  id: [{ type: 'int', primary: true }, { type: 'integer' }],
  customer: [{ type: 'text' }, { type: 'string' }],
  note: [
    { type: 'text', nullable: true },
    { type: 'string', nullable: true },
  ],
  quantity: [{ type: 'int' }, { type: 'integer' }],
  price: [
    { type: 'numeric', precision: 10, scale: 2 },
    { type: 'decimal', scale: 2 },
  ],
  sold_at: [{ type: 'timestamptz' }, { type: 'datetime' }],
};

async function serveResource(url, ...adapter) {
  const entries = Object.entries(columns);
  const sale = new EntitySchema({
    name: 'sale',
    columns: Object.fromEntries(entries.map(([name, [column]]) => [name, column])),
  });
  const dataSource = await new DataSource({ type: 'postgres', url, entities: [sale] }).initialize();

  class SaleDto {}
  for (const [name, [, field]] of entries) ApiField(field)(SaleDto.prototype, name);
  class SalesController extends ResourceController {
    constructor() {
      super(fromTypeOrm(dataSource.getRepository(sale)));
    }
  }
  Resource(SaleDto, { operations: ['list'], export: true })(SalesController);
  class AppModule {}
  Module({ imports: [ApivalkModule.forRoot()], controllers: [SalesController] })(AppModule);

  const app = await NestFactory.create(AppModule, ...adapter, { logger: ['error'] });
  await app.listen(0, '127.0.0.1');
  return app.getHttpServer();
}

async function serveCursor(url) {
  const client = new pg.Client(url);
  await client.connect();
  async function* batches() {
    await client.query('BEGIN; DECLARE sales CURSOR FOR SELECT * FROM sale ORDER BY id');
    for (let rows; ({ rows } = await client.query('FETCH 1000 FROM sales')).rows.length > 0;) yield rows;
    await client.query('COMMIT');
  }
  const options = { bom: true, header: true, record_delimiter: 'windows', cast: { date: (at) => at.toISOString() } };
  const server = createServer(async (_request, response) => {
    const csv = stringify(options);
    const sent = pipeline(csv, response);
    for await (const rows of batches()) for (const row of rows) if (!csv.write(row)) await once(csv, 'drain');
    csv.end();
    await sent;
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

const servers = {
  'cursor and csv-stringify': serveCursor,
  'export on Express': serveResource,
  'export on Fastify': (url) => serveResource(url, new FastifyAdapter()),
};

/** Runs in a child process, and tells its parent what it has used whenever that asks. */
async function serve(name, url) {
  const server = await servers[name](url);
  process.on('message', () => process.send(process.resourceUsage())).on('disconnect', () => process.exit());
  process.send(server.address().port);
}

async function measure(name, url) {
  const child = fork(fileURLToPath(import.meta.url), [name, url], { execArgv: [HEAP] });
  const died = once(child, 'exit').then(([code, signal]) => assert.fail(`${name} ended with ${signal ?? code}`));
  const message = async () => (await Promise.race([once(child, 'message'), died]))[0];
  const usage = () => (child.send('usage'), message());
  try {
    const port = await message();
    const [before, started] = [await usage(), performance.now()];
    const [response] = await once(get({ host: '127.0.0.1', port, path: '/sales/export' }), 'response');
    const hash = createHash('sha256');
    let lines = 0;
    for await (const chunk of response) {
      hash.update(chunk);
      for (let at = -1; (at = chunk.indexOf(10, at + 1)) >= 0;) lines++;
    }
    const [seconds, after] = [(performance.now() - started) / 1000, await usage()];
    assert.equal(lines, ROWS + 1);
    const cpu = (after.userCPUTime + after.systemCPUTime - before.userCPUTime - before.systemCPUTime) / 1e6;
    return { name, cpu, seconds, megabytes: after.maxRSS / 1024, digest: hash.digest('hex') };
  } finally {
    child.kill();
  }
}

async function compare(serverUrl) {
  assert.ok(serverUrl, 'Set POSTGRES_URL');
  const database = `apivalk_export_${randomBytes(6).toString('hex')}`;
  const url = new URL(`/${database}`, serverUrl).href;
  const [admin, filler] = [new pg.Client(serverUrl), new pg.Client(url)];
  await admin.connect();
  await admin.query(`CREATE DATABASE ${database}`);
  const runs = [];
  try {
    await filler.connect();
    await filler.query(table).finally(() => filler.end());
    for (let round = 0; round < ROUNDS; round++)
      for (const name of Object.keys(servers)) runs.push(await measure(name, url));
  } finally {
    await admin.query(`DROP DATABASE ${database} WITH (FORCE)`);
    await admin.end();
  }
  assert.equal(new Set(runs.map(({ digest }) => digest)).size, 1, 'The files differ');

  console.log(`${ROWS} rows with ${HEAP}, median of ${ROUNDS}. Node ${process.version} on ${cpus()[0].model}.`);
  for (const name of Object.keys(servers)) {
    const own = runs.filter((run) => run.name === name);
    const median = (key) => own.map((run) => run[key]).sort((a, b) => a - b)[ROUNDS >> 1];
    const [cpu, seconds] = [median('cpu').toFixed(1), median('seconds').toFixed(1)];
    console.log(`${name.padEnd(26)}${cpu} s of CPU, ${seconds} s in all, ${Math.round(median('megabytes'))} MB RSS`);
  }
}

await (process.send ? serve(...process.argv.slice(2)) : compare(process.env.POSTGRES_URL));
