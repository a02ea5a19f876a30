import { Contender } from '../contender';
import { prepare, urlOf, type Engine } from '../database';
import { interleave, printTable } from '../rounds';

const DEPTH = 900_000;
const orders = { 'One direction': '-price', Mixed: 'year,-price', Nullable: 'rating' };

export async function cursors(): Promise<void> {
  const engines: Engine[] = ['postgres', ...(urlOf('mariadb') ? (['mariadb'] as const) : []), 'sqlite'];
  const rows: string[][] = [];
  for (const engine of engines) {
    if (engine !== 'sqlite') await prepare(engine);
    const server = await Contender.start('apivalk', 'fastify', engine);
    for (const [name, order] of Object.entries(orders)) {
      const tokens = await server.get<string[]>(`/cursors/${DEPTH}?order_by=${order}`);
      const loads = [tokens.map(() => ''), tokens].map((sent) =>
        sent.map((token) => `/feed?order_by=${order}&cursor=${token}`),
      );
      const [first, deep] = await interleave<'median'>(
        loads.map((paths) => () => server.load(paths, { connections: 1 })),
      );
      const figures = [first!.median('median'), deep!.median('median'), deep!.over(first!, 'median')];
      rows.push([engine, name, ...figures.map((figure) => figure.toFixed(2))]);
    }
    await server.stop();
  }
  printTable('Cursors', ['Database', 'Order', 'First page, ms', 'At row 900,000, ms', 'Ratio'], rows);
}
