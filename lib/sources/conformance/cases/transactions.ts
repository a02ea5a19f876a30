import { RequestError } from '../../../query/errors/errors';
import { scoped } from '../asked';
import type { Cases } from '../trial';
import { writing } from './writes';

const giveUp = () => new RequestError(400, 'The work gives up');

function ignoreGivingUp(error: unknown): void {
  if (!(error instanceof RequestError && error.status === 400)) throw error;
}

export const transactionCases: Cases = {
  'commits a transaction, which reads its own writes': writing((trial) =>
    trial.writes(scoped('Book'), 'a transaction that creates, updates and lists', (source, query) =>
      source.transaction(async (bound) => {
        await bound.create(query, { id: 101, title: 'a' });
        await bound.update(query, 101, { year: 77 });
        return (await bound.list(query.where({ year: 77 }))).data;
      }),
    ),
  ),

  'rolls back a transaction whose work rejects': writing((trial) =>
    trial.writes(scoped('Book'), 'a transaction that writes and then throws', (source, query) =>
      source
        .transaction(async (bound) => {
          await bound.create(query, { id: 101, title: 'a' });
          await bound.update(query, 1, { year: 77 });
          await bound.delete(query, 22);
          throw giveUp();
        })
        .catch(ignoreGivingUp),
    ),
  ),

  'rolls back only the inner transaction or the write that fails': writing((trial) =>
    trial.writes(scoped('Book'), 'a transaction that catches two failures', (source, query) =>
      source.transaction(async (bound) => {
        await bound.update(query, 1, { year: 77 });
        await bound
          .transaction(async (inner) => {
            await inner.update(query, 2, { year: 77 });
            throw giveUp();
          })
          .catch(ignoreGivingUp);
        const leaving = bound.update(query.where({ title: { ne: 'gone' } }), 4, { title: 'gone' });
        const status = await leaving.catch((error: RequestError) => error.status);
        await bound.transaction((inner) => inner.update(query, 6, { year: 77 }));
        return status;
      }),
    ),
  ),

  "lets another table's source join the transaction around it": writing(async (trial) => {
    for (const [id, fails] of [
      [1, true],
      [2, false],
    ] as const) {
      const what = `a transaction that also updates author ${id}, and ${fails ? 'throws' : 'commits'}`;
      await trial.writes(scoped('Book'), what, (source, query, sources) =>
        source
          .transaction(async () => {
            await sources('author').update(scoped('Author').query, id, { age: 77 });
            await source.update(query, id, { year: 77 });
            if (fails) throw giveUp();
          })
          .catch(ignoreGivingUp),
      );
    }
  }),

  'calls back after the outermost commit, and never after a rollback': (trial) =>
    trial.writes(scoped('Book'), 'afterCommit in nested transactions', async (source) => {
      const events: string[] = [];
      const note = (event: string) => source.afterCommit(() => events.push(event));
      const failing = (event: string) => source.transaction(() => Promise.reject((note(event), giveUp())));
      note('outside');
      await source.transaction(async (bound) => {
        await bound.transaction(() => Promise.resolve(note('inner')));
        await failing('inner, rolled back').catch(ignoreGivingUp);
        note('outer');
        events.push('end of the work');
      });
      await failing('rolled back').catch(ignoreGivingUp);
      return events;
    }),
};
