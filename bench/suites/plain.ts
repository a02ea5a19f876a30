import type { Request } from '../connection';
import { Contender } from '../contender';
import { interleave, printTable } from '../rounds';

const REQUESTS = 3000;

export function plain(): Promise<void> {
  const paths = Array.from({ length: REQUESTS }, (_, at) => `/hello/${at}`);
  return withAndWithout('A route with none of our decorators', 'Plain Nest', 'plain', paths);
}

export function post(): Promise<void> {
  const body = { name: 'Example Ltd', email: 'orders@example.com', age: 30 };
  return withAndWithout(
    'A validated POST',
    'ValidationPipe',
    'post',
    Array<Request>(REQUESTS).fill({ method: 'POST', path: '/', body }),
  );
}

/** Compares an app that has the module with the same app without it, on each platform. */
async function withAndWithout(title: string, rival: string, app: string, requests: (Request | string)[]) {
  const rows: string[][] = [];
  for (const platform of ['fastify', 'express'] as const) {
    const servers = await Promise.all(
      ['without', 'with'].map((variant) => Contender.start({ app, platform, variant })),
    );
    const [bare, ours] = await interleave<'cpu'>(servers.map((server) => () => server.load(requests)));
    rows.push([
      platform,
      bare!.median('cpu').toFixed(1),
      ours!.median('cpu').toFixed(1),
      ours!.over(bare!, 'cpu').toFixed(2),
    ]);
    await Promise.all(servers.map((server) => server.stop()));
  }
  printTable(title, ['Platform', `${rival}, µs`, 'With the module, µs', 'Ratio'], rows);
}
