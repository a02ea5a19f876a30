import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import type { DataSource } from 'typeorm';
import { Contender, type Platform } from '../contender';
import { AUTHORS, connect, GENRES, prepare, YEARS } from '../database';
import { interleave, printTable, randomInts } from '../rounds';

const REQUESTS = 300;
const WARM_UP = 5000;

const contenders = {
  apivalk: 'nestjs-apivalk',
  paginate: 'nestjs-paginate',
  builder: 'QueryBuilder',
  floor: 'Raw `pg`',
};
const works = { counted: 'Filter, sort, count', uncounted: 'No count', 'to-one': 'To-one', 'to-many': 'To-many' };

type App = keyof typeof contenders;
type Work = keyof typeof works;

interface Body {
  readonly data: { reviews?: { id: number }[] }[];
  readonly pagination?: { total?: number };
  readonly meta?: { totalItems: number };
}

/** The same requests for every app, each in its own URL format. */
function paths(app: App, work: Work, seed: number, count: number): string[] {
  const random = randomInts(seed);
  return Array.from({ length: count }, () => {
    const [genre, year, author, stars, page] = [
      random(GENRES),
      2000 + random(YEARS),
      `Author+${1 + random(AUTHORS)}`,
      1 + random(5),
      1 + random(2),
    ];
    if (app === 'builder' || app === 'floor')
      return `/${work}?genre=${genre}&year=${year}&author=${author}&stars=${stars}&page=${page}`;

    const filters =
      work === 'to-one'
        ? [`author.name=${author}`]
        : [`genre=${genre}`, `year=${year}`, ...(work === 'to-many' ? [`reviews.stars=${stars}`] : [])];
    if (app === 'paginate')
      return `/${work}?${filters.map((filter) => `filter.${filter}`).join('&')}&sortBy=price:DESC&sortBy=id:DESC&page=${page}`;
    const include = { counted: '', uncounted: '', 'to-one': '&include=author', 'to-many': '&include=reviews' }[work];
    return `/${work === 'uncounted' ? work : 'books'}?${filters.join('&')}&order_by=-price&page=${page}${include}`;
  });
}

async function answers(server: Contender, app: App, work: Work) {
  const bodies = await Promise.all(paths(app, work, -1, 25).map((path) => server.get<Body>(path)));
  // Not all of them promise an order for the children.
  for (const { data } of bodies) for (const book of data) book.reviews?.sort((a, b) => a.id - b.id);
  assert.ok(
    bodies.every(({ data }) => data.length === 20),
    `${app} gave a short page`,
  );
  return bodies.map(({ data, pagination, meta }) => ({
    data,
    total: work === 'uncounted' ? undefined : (pagination?.total ?? meta?.totalItems),
  }));
}

/** Microseconds that an app's PostgreSQL backends have run, from Linux's scheduler. NaN where that cannot be read. */
async function databaseCpu(database: DataSource, server: Contender): Promise<number> {
  const backends = await database.query<{ pid: number }[]>(
    'SELECT pid FROM pg_stat_activity WHERE application_name = $1',
    [server.name],
  );
  try {
    return backends.reduce((sum, { pid }) => sum + parseInt(readFileSync(`/proc/${pid}/schedstat`, 'utf8')) / 1000, 0);
  } catch {
    return NaN;
  }
}

export async function lists(platform: Platform): Promise<void> {
  await prepare('postgres');
  const database = await connect('postgres', 'bench');
  const apps = Object.keys(contenders) as App[];
  const servers = await Promise.all(apps.map((app) => Contender.start(app, platform, 'postgres')));
  const [rows, ratios]: [string[][], string[][]] = [[], []];

  // The optimising compiler's own work counts as CPU time, and takes thousands of requests to end.
  for (const [at, server] of servers.entries()) {
    const byWork = (Object.keys(works) as Work[]).map((work) => paths(apps[at]!, work, -2, WARM_UP));
    await server.load(byWork[0]!.flatMap((_, turn) => byWork.map((all) => all[turn]!)));
  }

  for (const work of Object.keys(works) as Work[]) {
    const [ours, ...theirs] = await Promise.all(servers.map((server, at) => answers(server, apps[at]!, work)));
    theirs.forEach((answer, at) => assert.deepEqual(answer, ours, `${apps[at + 1]} has other rows for ${work}`));

    const results = await interleave(
      servers.map((server, at) => async (round: number) => {
        const before = await databaseCpu(database, server);
        const { cpu, perSecond, p99 } = await server.load(paths(apps[at]!, work, round, REQUESTS));
        return { cpu, perSecond, p99, database: ((await databaseCpu(database, server)) - before) / REQUESTS };
      }),
    );
    results.forEach((rounds, at) =>
      rows.push([
        at === 0 ? works[work] : '',
        contenders[apps[at]!],
        ...(['cpu', 'database', 'perSecond'] as const).map((name) => rounds.median(name).toFixed(0)),
        rounds.median('p99').toFixed(1),
      ]),
    );
    const [own, peer, , floor] = results;
    const figures = [peer!.over(own!, 'cpu'), own!.over(floor!, 'cpu'), own!.over(peer!, 'database')];
    ratios.push([works[work], ...figures.map((ratio) => ratio.toFixed(2))]);
  }

  printTable(
    `Lists on ${platform}`,
    ['Work', 'Server', 'Node CPU, µs', 'Database CPU, µs', 'Requests/s', 'p99, ms'],
    rows,
  );
  printTable(
    `Ratios on ${platform}`,
    ['Work', "Peer's Node CPU ÷ ours", "Ours ÷ the floor's", "Our database CPU ÷ the peer's"],
    ratios,
  );
  await Promise.all([database.destroy(), ...servers.map((server) => server.stop())]);
}
