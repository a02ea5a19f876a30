import assert from 'node:assert/strict';
import { join } from 'node:path';
import type { DataSource } from 'typeorm';
import { Contender, type StartOptions } from '../contender';
import { countFromEnvironment, interleave, type Rounds } from '../rounds';
import { watchDatabaseCpu } from './database-cpu';
import { TURN, type ContenderName, type Entrant, type Group, type Work } from './work';

/** Requests for each server. The optimising compiler's work counts as CPU time, and takes thousands to end. */
const WARM_UP = countFromEnvironment('WARM_UP') ?? 12_000;

export interface Run extends Pick<StartOptions, 'platform' | 'interceptor' | 'node'> {
  /** Names the run in the files of profiles. */
  readonly label: string;
  readonly rounds: number;
  readonly works: readonly string[];
  /** With none, each work has its usual ones. */
  readonly contenders: readonly string[];
  readonly profile: boolean;
}

/** CPU times are microseconds for each request. */
export type Figures = Rounds<'node' | 'database' | 'total' | 'perSecond'>;

export interface Result {
  readonly work: Work;
  readonly figures: ReadonlyMap<ContenderName, Figures>;
}

interface Contest {
  readonly work: Work;
  readonly entrants: readonly Entrant[];
}

const isOurs = (name: ContenderName) => name === 'ours' || name === 'prepared';

function contendersOf({ rivals, onRequest = [] }: Work, named: readonly string[]): ContenderName[] {
  const all = new Set(['ours', 'prepared', ...Object.keys(rivals), ...onRequest] as ContenderName[]);
  return [...all].filter((name) => (named.length > 0 ? named.includes(name) : !onRequest.includes(name)));
}

/** Starts a group's servers, compares their results, warms them up, and measures each chosen work. */
export async function measure(group: Group, run: Run, database: DataSource): Promise<Result[]> {
  const chosen = Object.entries(group.works)
    .map(([key, work]) => ({ key, work, names: contendersOf(work, run.contenders) }))
    .filter(({ key, names }) => run.works.includes(key) && names.length > 0);
  if (chosen.length === 0) return [];
  const keys = chosen.map(({ key }) => key);
  console.error(`${run.label}: ${keys.join(', ')}`);

  await group.setUp?.(database);
  const names = [...new Set(chosen.flatMap((each) => each.names))];
  const all = await Promise.all(names.map(async (name) => ({ name, database, server: await start(group, run, name) })));
  const contests = chosen.map(({ work, names }) => ({
    work,
    entrants: all.filter(({ name }) => names.includes(name)),
  }));

  for (const contest of contests) await compareResults(contest, database);
  await warmUp(contests.filter(({ work }) => !work.isLong));

  for (const { name, server } of all.filter(({ name }) => run.profile && isOurs(name))) {
    const profileTo = join(__dirname, '../../profiles', `${run.label}.${keys.join('+')}.${name}.cpuprofile`);
    console.error(`Profiling to ${profileTo}`);
    await server.report({ profileTo });
  }

  const results: Result[] = [];
  for (const { work, entrants } of contests) {
    await work.reset?.(database);
    const figures = await interleave(
      entrants.map((entrant) => () => measureTurn(work, entrant)),
      { rounds: work.isLong ? Math.ceil(run.rounds / 5) : run.rounds, warmUp: 0 },
    );
    results.push({ work, figures: new Map(entrants.map(({ name }, at) => [name, figures[at]!])) });
  }
  await Promise.all(all.map(({ server }) => server.stop()));
  return results;
}

function start({ apps, nodeFlags }: Group, { platform, interceptor, node }: Run, name: ContenderName) {
  const app = apps[isOurs(name) ? 'ours' : name]!;
  return Contender.start({ app, variant: name, platform, interceptor, node, nodeFlags });
}

async function compareResults({ work, entrants }: Contest, database: DataSource): Promise<void> {
  let expected: unknown;
  for (const entrant of entrants) {
    await work.reset?.(database);
    const results = await work.results(entrant);
    expected ??= results;
    assert.deepEqual(results, expected, `${work.title}: ${entrant.name} and ${entrants[0]!.name} have different rows`);
  }
  await work.reset?.(database);
}

/** The works alternate, so that the compiled code suits them all. Large requests come on top of the count. */
async function warmUp(contests: readonly Contest[]): Promise<void> {
  const counted = Math.max(contests.filter(({ work }) => work.requests === TURN).length, 1);
  for (let sent = 0; sent < WARM_UP; sent += counted * TURN)
    for (const { work, entrants } of contests) await Promise.all(entrants.map((entrant) => work.turn(entrant)));
}

async function measureTurn(work: Work, entrant: Entrant) {
  const databaseCpu = await watchDatabaseCpu(entrant);
  const { cpu: node, perSecond } = await work.turn(entrant);
  const database = (await databaseCpu()) / work.requests;
  return { node, database, total: node + database, perSecond };
}
