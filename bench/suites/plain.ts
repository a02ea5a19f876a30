import { Contender } from '../contender';
import { interleave, printTable } from '../rounds';

export async function plain(): Promise<void> {
  const rows: string[][] = [];
  const paths = Array.from({ length: 3000 }, (_, at) => `/hello/${at}`);
  for (const platform of ['fastify', 'express'] as const) {
    const servers = await Promise.all(
      ['without', 'with'].map((variant) => Contender.start('plain', platform, variant)),
    );
    const [bare, ours] = await interleave<'cpu'>(servers.map((server) => () => server.load(paths)));
    rows.push([
      platform,
      bare!.median('cpu').toFixed(1),
      ours!.median('cpu').toFixed(1),
      ours!.over(bare!, 'cpu').toFixed(2),
    ]);
    await Promise.all(servers.map((server) => server.stop()));
  }
  printTable(
    'A route with none of our decorators',
    ['Platform', 'Plain Nest, µs', 'With the module, µs', 'Ratio'],
    rows,
  );
}
