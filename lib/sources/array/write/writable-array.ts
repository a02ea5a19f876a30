import type { FullSource } from '../../../query/source/writable-source';
import { queueOf, type Queue } from '../../queue';
import { Transaction } from '../../transaction';
import { writable } from '../../write/writable';
import type { ArrayOptions } from '../array-options';
import { ArraySource } from '../array-source';
import { arraySchema, linkOf } from './array-schema';
import { ArrayStore } from './array-store';
import { Draft } from './draft';
import { HeldRows } from './held-rows';

const ranks = new WeakMap<Queue, number>();
let nextRank = 0;

/** The queues of some arrays, in one order for all transactions. */
function queuesOf(arrays: readonly object[]): Queue[] {
  const queues = arrays.map(queueOf);
  for (const queue of queues) if (!ranks.has(queue)) ranks.set(queue, nextRank++);
  return queues.sort((a, b) => ranks.get(a)! - ranks.get(b)!);
}

export function writableArray(
  array: object[],
  options: ArrayOptions,
  bound?: Transaction<Draft>,
): FullSource<undefined> {
  async function inDraft<Result>(
    work: (transaction: Transaction<Draft>) => Promise<Result>,
    callsApp: boolean,
  ): Promise<Result> {
    const parent = Draft.around(bound);
    const draft = new Draft(parent?.session);
    const transaction = new Transaction(draft, parent);
    const begin = async () => {
      try {
        for (const queue of queuesOf([array, ...new HeldRows(array, options).arrays])) await draft.hold(queue);
        const result = await transaction.run(() => work(transaction), callsApp);
        draft.commit();
        return result;
      } finally {
        draft.release();
      }
    };
    const result = await (parent ? parent.queue.run(begin) : begin());
    transaction.callbacks.forEach(afterCommit);
    return result;
  }

  function afterCommit(callback: () => void): void {
    const open = Draft.around(bound);
    if (open) open.callbacks.push(callback);
    else Transaction.afterAll(callback);
  }

  return writable(new ArraySource(array, options, bound), {
    schema: arraySchema(array, options),
    related: (relation) => new ArraySource(linkOf(options, relation).rows, linkOf(options, relation), bound),
    transact: (query, _, work) =>
      inDraft(
        ({ session }) =>
          work(new ArrayStore(array, options, session, new HeldRows(array, options, query.state.contract))),
        false,
      ),
    transaction: (work) => inDraft((transaction) => work(writableArray(array, options, transaction)), true),
    afterCommit,
  });
}
