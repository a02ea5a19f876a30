import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import type { Entrant, Group } from './work';

const SALES = 1_000_000;
const LINE_FEED = 10;

const sales = `
  CREATE TABLE bench_sale (id int PRIMARY KEY, customer text NOT NULL, note text, quantity int NOT NULL,
    price numeric(10, 2) NOT NULL, sold_at timestamptz NOT NULL);
  INSERT INTO bench_sale SELECT n, 'Customer ' || n % 9973, CASE WHEN n % 3 > 0 THEN 'Café, "' || md5(n::text) || '"' END,
    n % 50, n % 20000 / 100.0 - 50, timestamptz '2026-01-01Z' + n * interval '1 second'
  FROM generate_series(1, ${SALES}) n`;

async function download({ name, server }: Entrant, read?: (chunk: Buffer) => void): Promise<void> {
  const request = get(`${server.started.origin}/sales/export`, { agent: false });
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  let lines = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    read?.(chunk);
    for (let at = -1; (at = chunk.indexOf(LINE_FEED, at + 1)) >= 0;) lines++;
  }
  assert.equal(lines, SALES + 1, `${name} gave ${response.statusCode} and ${lines} lines`);
}

export const csvExport: Group = {
  apps: { ours: 'ours', 'pg-cursor': 'pg-cursor' },
  // The rows are larger than this heap, so a server that holds them all ends the benchmark.
  nodeFlags: ['--max-old-space-size=128'],
  async setUp(database) {
    const found = await database.query<unknown[]>("SELECT 1 FROM pg_tables WHERE tablename = 'bench_sale'");
    if (found.length === 0) for (const sql of [sales, 'VACUUM ANALYZE bench_sale']) await database.query(sql);
  },
  works: {
    export: {
      title: 'Export of a million rows',
      rivals: { 'pg-cursor': 'A `pg` cursor piped into csv-stringify' },
      onRequest: ['prepared'],
      requests: 1,
      isLong: true,
      async results(entrant) {
        const hash = createHash('sha256');
        await download(entrant, (chunk) => hash.update(chunk));
        return hash.digest('hex');
      },
      async turn(entrant) {
        const [before, start] = [await entrant.server.report(), performance.now()];
        await download(entrant);
        const perSecond = 1000 / (performance.now() - start);
        return { perSecond, cpu: (await entrant.server.report()).cpu - before.cpu };
      },
    },
  },
};
