import { Contender } from '../contender';
import { GENRES, prepare, YEARS } from '../database';
import { printTable, randomInts } from '../rounds';

const STAGES = 10;
const REQUESTS = 20_000;

/** No two alike, so that a cache keyed by anything a client sends would grow. */
function variedPath(random: (bound: number) => number): string {
  const pick = <Item>(...items: Item[]) => items[random(items.length)]!;
  const word = random(2 ** 31).toString(36);
  const some = (...names: string[]) => names.filter(() => random(2)).join(',');
  const good = pick(
    `title[contains]=${word}%C3%A9`,
    `search=book+${random(99)}`,
    `price[between]=${random(40)}.5,${40 + random(50)}`,
    `added[gte]=2020-0${1 + random(9)}-1${random(9)}T0${random(9)}:00:00Z`,
    `id[nin]=${Array.from({ length: 1 + random(30) }, () => random(1e6)).join(',')}`,
    `filter=rating+null+true+or+not+(reviews+any+(stars+gt+${random(5)}))`,
  );
  const bad = pick(
    `year=${word}x`,
    `${word}x[eq]=1`,
    `order_by=${word}x`,
    `filter=(${word}`,
    `title=%FF${word}`,
    `limit=-${random(1e6)}`,
    `include=${word}x`,
    'title=%00',
  );
  const shape = `fields=${some('id', 'title', 'price', 'added')}&include=${some('author', 'reviews')}&order_by=${some('-rating', 'price', 'year')}&limit=${1 + random(20)}`;
  return `/${pick('books', 'uncounted', 'feed')}?genre=${random(GENRES)}&year=${2000 + random(YEARS)}&${good}&${shape}&utm_${word}=1${random(10) === 0 ? `&${bad}` : ''}`;
}

export async function soak(): Promise<void> {
  await prepare('postgres');
  const server = await Contender.start({ app: 'handlers', variant: 'postgres' });
  const random = randomInts(0);
  const totals = new Map<number, number>();
  const heaps: string[] = [];
  for (let stage = 0; stage < STAGES; stage++) {
    const { statuses } = await server.load(
      Array.from({ length: REQUESTS }, () => variedPath(random)),
      { anyStatus: true },
    );
    for (const [status, count] of statuses) totals.set(status, (totals.get(status) ?? 0) + count);
    heaps.push(((await server.report({ collectGarbage: true })).heap / 2 ** 20).toFixed(1));
  }
  await server.stop();
  const statuses = [...totals].map(([status, count]) => `${count} × ${status}`).join(', ');
  printTable(
    `${STAGES * REQUESTS} varied requests`,
    ['Responses', `Heap after each ${REQUESTS}, MiB`],
    [[statuses, heaps.join(', ')]],
  );
  if ([...totals.keys()].some((status) => status >= 500)) throw new Error('A request got a 5xx');
}
