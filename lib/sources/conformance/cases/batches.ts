import type { BatchOptions, Source } from '../../../query/source/source';
import type { FullSource } from '../../../query/source/writable-source';
import { definitionOf } from '../../define/define-source';
import { Reader } from '../../define/reader';
import { sessionsOf } from '../../define/sessions';
import { scoped, unscoped, type Query } from '../asked';
import { BOOKS } from '../tables';
import type { Cases, Trial } from '../trial';

async function collect(source: Source, query: Query, options: BatchOptions, most = BOOKS) {
  const batches: unknown[] = [];
  let after: string | undefined;
  for await (const { data, cursor } of source.pages(query, options)) {
    after = cursor;
    if (batches.push(data) === most) break;
  }
  return { batches, after };
}

function walksAll(trial: Trial, options: BatchOptions): Promise<void> {
  const asked = scoped('Book', { order_by: '-year', fields: 'id,year' });
  const what = `pages ${JSON.stringify(options)}`;
  return trial.reads(asked, what, async (source, query) => (await collect(source, query, options)).batches);
}

export const batchCases: Cases = {
  'walks all rows in batches, also in transactions and under locks': async (trial) => {
    for (const options of [{}, { transaction: true }, { lock: true }]) await walksAll(trial, { size: 5, ...options });
  },

  'goes on after the cursor of a batch': (trial) =>
    trial.reads(
      unscoped('Book', { order_by: 'blurb', fields: 'id' }),
      'pages after the second',
      async (source, query) => {
        const { after } = await collect(source, query, { size: 8 }, 2);
        return (await collect(source, query, { size: 8, after })).batches;
      },
    ),

  async 'misses no row while a batch takes its own rows out of the query'(trial) {
    const asked = unscoped('Book', { filter: 'year gte 1', fields: 'id' });
    await trial.writes(asked, 'pages that set year to 0', async (source, query) => {
      for await (const { data, source: bound } of source.pages(query, { size: 4, transaction: true }))
        await (bound as FullSource).updateMany(
          unscoped('Book').query,
          data.map(({ id }) => ({ id, year: 0 })),
        );
    });
    await trial.holdsSameRows();
  },

  async 'commits each batch that is finished, and rolls back the one that is left'(trial) {
    if (!trial.isWritable || !trial.supports('cursors')) return walksAll(trial, { transaction: true });
    trial.hasWritten = true;
    const [source, { query }] = [trial.sources('book'), unscoped('Book')];
    for await (const { data, source: bound } of source.pages(query, { size: 1, transaction: true })) {
      await (bound as FullSource).update(query, data[0]!.id, { year: 77 });
      if (data[0]!.id === 2) break;
    }
    const { data } = await source.list(query.where({ year: 77 }));
    trial.equal(
      Array.from(data, ({ id }) => id),
      [1],
      'The books that are changed, after a break in the second batch',
    );
  },

  async 'reads the rows of a batch again under their lock'(trial) {
    const source = trial.sources('book') as FullSource;
    const definition = definitionOf(source);
    if (!definition?.readForLock || !trial.isWritable) return walksAll(trial, { lock: true });
    trial.hasWritten = true;
    const sessions = sessionsOf(definition);
    const { query } = unscoped('Book', { filter: 'title ne "gone"', fields: 'id,title', limit: 2 });
    const found = await new Reader(definition, sessions).listForLock(query);
    await source.updateMany(unscoped('Book').query, [
      { id: 1, title: 'gone' },
      { id: 2, title: 'new' },
    ]);
    const label = 'relock of books 1 and 2, after the first has left the query and the second has changed';
    const outcome = await trial.outcomeOf(label, () => sessions.transaction(found.relock, false));
    trial.equal(outcome, { result: [{ id: 2, title: 'new' }] }, label);
  },
};
