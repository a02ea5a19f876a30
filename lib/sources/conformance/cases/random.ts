import { scoped, unscoped } from '../asked';
import { randomRequest } from '../random-request';
import { BOOKS } from '../tables';
import type { Cases, Trial } from '../trial';
import { values } from '../values';
import { walks } from './paging';
import { aggregates } from './summaries';
import { writing } from './writes';

const columns = {
  blurb: values.blurb,
  year: values.small,
  price: values.price,
  weight: values.weight,
  serial: values.serial,
  available: values.flag,
  published_on: values.day,
  added_at: values.instant,
  labels: values.labels,
  meta: values.meta,
};

function randomWrite(trial: Trial, at: number): Promise<void> {
  const { random } = trial;
  const asked = random.pick([scoped, scoped, unscoped])(trial.supports('relations') ? 'LinkedBook' : 'Book');
  const call = (method: Parameters<Trial['calls']>[1], ...all: unknown[]) => trial.calls(asked, method, all, 'any');
  const old = () => 1 + random.below(BOOKS);
  // Only added books are deleted, since stores differ in what happens to the rows that refer to a book.
  const added = () => 100 + 2 * random.below(at + 1);
  const changes = () => ({
    ...Object.fromEntries(
      random.some(Object.entries(columns), 3).map(([name, all]) => [name, random.pick<unknown>([null, ...all])]),
    ),
    ...(random.below(4) === 0 && { author_id: 1 + random.below(8) }),
  });
  const fresh = (id: number) => ({ id, tenant: 'acme', title: random.pick(values.text), ...changes() });
  const tags = () => random.some([1, 2, 3, 4, 6], 2);
  return random.pick([
    () => call('create', { ...fresh(100 + 2 * at), isbn: `isbn-${random.below(2 * BOOKS)}` }),
    () => call('createMany', [fresh(101 + 2 * at), fresh(100 + 2 * at)]),
    () => call('update', old(), changes()),
    () => call('update', random.pick([old, added])(), { isbn: `isbn-${random.below(2 * BOOKS)}` }),
    () =>
      call(
        'updateMany',
        [...new Set([old(), old(), old()])].map((id) => ({ id, ...changes() })),
      ),
    () => call('upsertMany', [fresh(added()), fresh(101 + 2 * at)]),
    () => call('delete', added()),
    () => call(random.pick(['link', 'unlink'] as const), old(), 'tags', tags()),
    () => call('update', old(), { ...changes(), tags: tags().map((id) => ({ id })) }),
  ])();
}

export const randomCases: Cases = {
  async 'agrees on random lists'(trial) {
    for (let run = 0; run < trial.runs; run++) await trial.lists(randomRequest(trial, true));
  },

  async 'agrees on random cursor walks and aggregates'(trial) {
    const { random } = trial;
    for (let run = 0; run < trial.runs / 5; run++) {
      const asked = randomRequest(trial, false);
      await walks(trial, 4 + random.below(8), asked);
      const groupBy = random.some(['title', 'year', 'price', 'available', 'published_on'], 2);
      await aggregates(trial, asked, { groupBy, sum: ['price', 'serial'], max: ['added_at'], avg: ['year'] });
    }
  },

  'agrees on random writes': writing(async (trial) => {
    for (let run = 0; run < trial.runs; run++) await randomWrite(trial, run);
  }),
};
