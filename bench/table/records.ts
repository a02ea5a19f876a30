import assert from 'node:assert/strict';
import type { DataSource } from 'typeorm';
import type { Request } from '../connection';
import { BOOKS } from '../database';
import { randomInts } from '../rounds';
import { fixedSerials, newSerials, TURN, type Entrant, type Group, type Work } from './work';

const PRODUCTS = 10_000;
const BULK = 1000;

/** Each breaks one validation rule. */
const invalidValues = [{ sku: 'a b' }, { name: '' }, { stock: -1 }, { stock: 1.5 }, { price: '1.234' }];

// Autovacuum would take a core from whichever contender has its turn.
const products = `
  CREATE TABLE IF NOT EXISTS bench_product (id serial PRIMARY KEY, sku varchar(20) NOT NULL UNIQUE,
    name varchar(80) NOT NULL, stock int NOT NULL, price decimal(8,2) NOT NULL) WITH (autovacuum_enabled = false);
  TRUNCATE bench_product RESTART IDENTITY;
  INSERT INTO bench_product (sku, name, stock, price)
    SELECT 'OLD-' || n, 'Product ' || n, 0, 1 FROM generate_series(1, ${PRODUCTS}) n;
  ANALYZE bench_product`;

async function reset(database: DataSource): Promise<void> {
  await database.query(products);
}

/** No two writes have the same stock, so each update changes its row, and each write can be found again. */
function changes(serial: number) {
  return { stock: serial, price: ((serial % 9000) / 100).toFixed(2) };
}

function product(serial: number) {
  return { sku: `NEW-${serial}`, name: `Product ${serial}`, ...changes(serial) };
}

async function assertStored({ name, database }: Entrant, serials: readonly number[]): Promise<void> {
  const [stored] = await database.query<{ count: number }[]>(
    'SELECT COUNT(*)::int FROM bench_product WHERE stock BETWEEN $1 AND $2',
    [serials[0], serials.at(-1)],
  );
  assert.equal(stored?.count, serials.length, `${name} did not store all its writes`);
}

async function recordOf({ server }: Entrant, request: Request): Promise<unknown> {
  const body = await server.json<{ data?: unknown }>(request);
  return body.data ?? body;
}

interface Write extends Pick<Work, 'title' | 'rivals' | 'requests'> {
  /** How many rows one request writes. */
  readonly rows: number;
  /** @param serials one for each row. */
  request(serials: readonly number[], override?: object): Request;
}

function writeWork({ rows, request, ...work }: Write): Work {
  const requestsOf = (serials: readonly number[]) =>
    Array.from({ length: serials.length / rows }, (_, at) => request(serials.slice(at * rows, (at + 1) * rows)));
  return {
    ...work,
    reset,
    async results(entrant) {
      for (const invalid of invalidValues) {
        const response = await entrant.server.fetch(request(fixedSerials(rows), invalid));
        const problem = `${entrant.name} gave ${response.status} for ${JSON.stringify(invalid)}: ${await response.text()}`;
        assert.ok([400, 422].includes(response.status), problem);
      }
      const serials = fixedSerials(Math.max(rows, 25));
      const responses: unknown[] = [];
      for (const each of requestsOf(serials)) responses.push(await recordOf(entrant, each));
      await assertStored(entrant, serials);
      const stored = await entrant.database.query<unknown>('SELECT * FROM bench_product WHERE stock > 0 ORDER BY id');
      return { responses, stored };
    },
    async turn(entrant) {
      const serials = newSerials(work.requests * rows);
      const sample = await entrant.server.load(requestsOf(serials));
      await assertStored(entrant, serials);
      return sample;
    },
  };
}

const viewOf = (serial: number): Request => ({ path: `/books/${1 + randomInts(serial)(BOOKS)}` });

export const records: Group = {
  apps: { ours: 'ours', typeorm: 'repository' },
  works: {
    view: {
      title: 'View',
      rivals: { typeorm: '`findOneBy`' },
      requests: TURN,
      results: (entrant) => Promise.all(fixedSerials(25).map((serial) => recordOf(entrant, viewOf(serial)))),
      turn: ({ server }) => server.load(newSerials(TURN).map(viewOf)),
    },
    create: writeWork({
      title: 'Create',
      rivals: { typeorm: '`ValidationPipe` and `save`' },
      requests: TURN,
      rows: 1,
      request: ([serial], override) => ({
        method: 'POST',
        path: '/products',
        body: { ...product(serial!), ...override },
      }),
    }),
    update: writeWork({
      title: 'Update',
      rivals: { typeorm: '`findOneBy`, `merge` and `save`' },
      requests: TURN,
      rows: 1,
      request: ([serial], override) => ({
        method: 'PATCH',
        path: `/products/${1 + (serial! % PRODUCTS)}`,
        body: { ...changes(serial!), ...override },
      }),
    }),
    bulk: writeWork({
      title: 'Create 1,000 rows',
      rivals: { typeorm: '`ParseArrayPipe` and `save`' },
      requests: 4,
      rows: BULK,
      request: (serials, override) => ({
        method: 'POST',
        path: '/products/bulk',
        body: serials.map((serial, at) => ({ ...product(serial), ...(at === BULK - 1 && override) })),
      }),
    }),
  },
};
