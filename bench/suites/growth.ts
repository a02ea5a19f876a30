import { Contender } from '../contender';
import { GENRES, prepare, YEARS } from '../database';
import { interleave, printTable, randomInts } from '../rounds';

export async function growth(): Promise<void> {
  const rows: string[][] = [];
  async function compare(what: string, ...entries: ((round: number) => Promise<{ cpu: number }>)[]): Promise<void> {
    const [small, large] = await interleave(entries);
    const figures = [small!.median('cpu') / 1000, large!.median('cpu') / 1000, large!.over(small!, 'cpu')];
    rows.push([what, ...figures.map((figure) => figure.toFixed(2))]);
  }

  const boot = (count: number) => async () => {
    const server = await Contender.start({ app: 'resources', variant: String(count) });
    await server.stop();
    return { cpu: server.started.boot };
  };
  await compare('Booting 20 and 200 resources', boot(20), boot(200));

  await prepare('postgres');
  const server = await Contender.start({ app: 'handlers', variant: 'postgres' });
  const requests = (more: string) => (round: number) => {
    const random = randomInts(round);
    return server.load(
      Array.from({ length: 300 }, () => `/books?genre=${random(GENRES)}&year=${2000 + random(YEARS)}&${more}`),
    );
  };
  const conditions = (count: number) => Array.from({ length: count - 2 }, (_, at) => `id[ne]=${at}`).join('&');
  await compare('10 and 100 conditions', requests(conditions(10)), requests(conditions(100)));
  const included = (limit: number) => requests(`include=author,reviews&limit=${limit}`);
  await compare('10 and 100 rows, with both includes', included(10), included(100));
  await server.stop();

  printTable('Growth at ten times the size', ['Work', 'Node CPU, ms', 'At ten times, ms', 'Ratio'], rows);
}
