import { Contender } from '../contender';
import { GENRES, prepare, YEARS } from '../database';
import { interleave, printTable, randomInts } from '../rounds';

export async function growth(): Promise<void> {
  const rows: string[][] = [];
  const add = (what: string, [small, large]: { cpu: number }[]) =>
    rows.push([
      what,
      (small!.cpu / 1000).toFixed(2),
      (large!.cpu / 1000).toFixed(2),
      (large!.cpu / small!.cpu).toFixed(1),
    ]);

  const boot = (count: number) => async () => {
    const server = await Contender.start('resources', 'fastify', String(count));
    await server.stop();
    return { cpu: server.started.boot };
  };
  add('Booting 20 and 200 resources', await interleave([boot(20), boot(200)]));

  await prepare('postgres');
  const server = await Contender.start('apivalk', 'fastify', 'postgres');
  const requests = (more: string) => (round: number) => {
    const random = randomInts(round);
    return server.load(
      Array.from({ length: 300 }, () => `/books?genre=${random(GENRES)}&year=${2000 + random(YEARS)}&${more}`),
    );
  };
  const conditions = (count: number) => Array.from({ length: count - 2 }, (_, at) => `id[ne]=${at}`).join('&');
  add('10 and 100 conditions', await interleave([requests(conditions(10)), requests(conditions(100))]));
  add(
    '10 and 100 rows, with both includes',
    await interleave([10, 100].map((limit) => requests(`include=author,reviews&limit=${limit}`))),
  );
  await server.stop();

  printTable('Growth at ten times the size', ['Work', 'Node CPU, ms', 'At ten times, ms', 'Ratio'], rows);
}
