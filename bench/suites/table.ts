import { execFileSync } from 'node:child_process';
import { connect, prepare } from '../database';
import { installNode24 } from '../install';
import { ROUNDS } from '../rounds';
import { csvExport } from '../table/export';
import { lists, prismaLists } from '../table/lists';
import { measure, type Result, type Run } from '../table/measure';
import { printFigures, printRatios } from '../table/print';
import { records } from '../table/records';

/** What the command line names. An empty list leaves the choice to the suite. */
export interface Choice extends Pick<Run, 'works' | 'contenders' | 'profile'> {
  readonly interceptor: 'with' | 'without' | undefined;
}

const groups = [lists, records, prismaLists, csvExport];

export const workNames = groups.flatMap(({ works }) => Object.keys(works));

const fullTable = workNames.filter((name) => name !== 'uncounted');
// An export is one request of several seconds, so an interceptor makes no difference to it.
const shortRequests = fullTable.filter((name) => !(name in csvExport.works));
const briefTable = shortRequests.filter((name) => !(name in prismaLists.works));

export async function table(choice: Choice): Promise<void> {
  const label = 'fastify';
  if (choice.interceptor !== 'without') await report('Fastify', choice, { label, works: fullTable, rounds: 11 });
  if (choice.interceptor !== 'with')
    await report('Fastify', { ...choice, interceptor: 'without' }, { label, works: shortRequests, rounds: 5 });
}

export function express(choice: Choice): Promise<void> {
  return report('Express', choice, { label: 'express', platform: 'express', works: briefTable, rounds: 5 });
}

export function node24(choice: Choice): Promise<void> {
  const node = installNode24();
  const version = execFileSync(node, ['--version'], { encoding: 'utf8' }).trim();
  return report(`Fastify on Node ${version}`, choice, { label: 'node24', node, works: briefTable, rounds: 5 });
}

async function report(
  where: string,
  choice: Choice,
  usual: Pick<Run, 'label' | 'platform' | 'node' | 'works' | 'rounds'>,
): Promise<void> {
  const interceptor = choice.interceptor !== 'without';
  const run: Run = {
    ...choice,
    ...usual,
    interceptor,
    label: interceptor ? usual.label : `${usual.label}-no-interceptor`,
    works: choice.works.length > 0 ? choice.works : usual.works,
    rounds: ROUNDS ?? usual.rounds,
  };

  await prepare('postgres');
  const database = await connect('postgres', 'bench');
  const results: Result[] = [];
  for (const group of groups) results.push(...(await measure(group, run, database)));
  await database.destroy();
  if (results.length === 0) throw new Error(`None of these rows has a contender among ${run.contenders.join(', ')}`);

  const title = `${where}, ${interceptor ? 'with' : 'without'} an interceptor`;
  printRatios(title, results);
  printFigures(`${title}: each request`, results);
}
