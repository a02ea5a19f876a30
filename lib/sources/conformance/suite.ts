import { DeclarationError } from '../../query/errors/errors';
import type { Source } from '../../query/source/source';
import { batchCases } from './cases/batches';
import { conditionCases } from './cases/conditions';
import { pagingCases } from './cases/paging';
import { randomCases } from './cases/random';
import { refusalCases } from './cases/refusals';
import { relationCases } from './cases/relations';
import { summaryCases } from './cases/summaries';
import { transactionCases } from './cases/transactions';
import { writeCases } from './cases/writes';
import type { ConformanceOptions, ConformanceTest } from './conformance-options';
import { conformanceTables } from './tables';
import { Trial, type Cases } from './trial';

const cases: Cases = {
  ...conditionCases,
  ...pagingCases,
  ...relationCases,
  ...summaryCases,
  ...refusalCases,
  ...batchCases,
  ...writeCases,
  ...transactionCases,
  ...randomCases,
};

export function suite(options: ConformanceOptions): ConformanceTest[] {
  const { skip = {}, seed = 1, runs = 50 } = options;
  const fail = (problem: string, fix: string) => new DeclarationError('conformanceTests', problem, fix);
  for (const [name, reason] of Object.entries(skip)) {
    if (!Object.hasOwn(cases, name)) throw fail(`it has no test "${name}" to skip`, "Use a test's whole name");
    if (!reason) throw fail(`"${name}" is skipped without a reason`, 'Give one');
  }
  if (!Number.isSafeInteger(seed)) throw fail('seed is no integer', 'Give one, or leave it out');
  if (!Number.isSafeInteger(runs) || runs < 1) throw fail('runs is no positive integer', 'Give one, or leave it out');

  let unchanged: ((table: string) => Source) | undefined;
  async function run(body: Cases[string]): Promise<void> {
    const sources = unchanged ?? (await options.create(conformanceTables()));
    const trial = new Trial(sources, seed, runs);
    unchanged = undefined;
    await body(trial);
    if (!trial.hasWritten) unchanged = sources;
  }

  let last: Promise<unknown> = Promise.resolve();
  return Object.entries(cases).map(([name, body]) => ({
    name,
    skip: skip[name],
    run() {
      const turn = last.then(() => run(body));
      last = turn.catch(() => undefined);
      return turn;
    },
  }));
}
