import assert from 'node:assert/strict';
import { Contender } from '../contender';
import { prepare, urlOf, type Engine } from '../database';
import { interleave, printTable, ROUNDS } from '../rounds';

const PAGE = 20;
const REQUESTS = 100;
const DEPTH = 900_000;
const orders = { 'One direction': '-price', Mixed: 'year,-price', Nullable: 'rating' };

export async function cursors(): Promise<void> {
  const engines: Engine[] = ['postgres', ...(urlOf('mariadb') ? (['mariadb'] as const) : []), 'sqlite'];
  const rows: string[][] = [];
  for (const engine of engines) {
    if (engine !== 'sqlite') await prepare(engine);
    const server = await Contender.start({ app: 'handlers', variant: engine });
    for (const [name, order] of Object.entries(orders)) {
      const loads: string[][] = [];
      for (const depth of [PAGE, DEPTH]) {
        const { cursor } = await server.json<{ cursor: string }>({ path: `/cursor/${depth}?order_by=${order}` });
        const path = `/feed?order_by=${order}&cursor=${cursor}`;
        assert.equal((await server.json<{ data: unknown[] }>({ path })).data.length, PAGE);
        loads.push(Array<string>(REQUESTS).fill(path));
      }
      const [second, deep] = await interleave<'median'>(
        loads.map((paths) => () => server.load(paths, { connections: 1 })),
        // A cold server would add the same time to both pages, and so flatter the ratio.
        { warmUp: ROUNDS ?? 31 },
      );
      const figures = [second!.median('median'), deep!.median('median'), deep!.over(second!, 'median')];
      rows.push([engine, name, ...figures.map((figure) => figure.toFixed(2))]);
    }
    await server.stop();
  }
  printTable('Cursors', ['Database', 'Order', 'Second page, ms', 'At row 900,000, ms', 'Ratio'], rows);
}
