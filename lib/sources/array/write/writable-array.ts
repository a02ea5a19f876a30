import type { FullSource } from '../../../query/source/writable-source';
import { defineSource } from '../../define/define-source';
import { queueOf, type Queue } from '../../queue';
import { Transaction } from '../../transaction';
import type { ArrayOptions } from '../array-options';
import { arrayDefinition, type ArraySession } from '../array-source';
import { ArrayStore } from './array-store';
import { Draft } from './draft';
import { HeldRows } from './held-rows';

const ranks = new WeakMap<Queue, number>();
let nextRank = 0;

/** The queues of some arrays, in the same order for all transactions, so that they cannot deadlock. */
function queuesOf(arrays: readonly object[]): Queue[] {
  const queues = arrays.map(queueOf);
  for (const queue of queues) if (!ranks.has(queue)) ranks.set(queue, nextRank++);
  return queues.sort((a, b) => ranks.get(a)! - ranks.get(b)!);
}

export function writableArray(array: object[], options: ArrayOptions): FullSource<undefined> {
  async function inDraft<Result>(
    bound: ArraySession,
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
    for (const callback of transaction.callbacks) afterCommit(bound, callback);
    return result;
  }

  return defineSource<ArraySession, undefined>({
    ...arrayDefinition(array, options),
    transaction: (bound, work, isBatch) => (isBatch ? work(bound) : inDraft(bound, work, true)),
    write: (bound, work, { query }) =>
      inDraft(
        bound,
        ({ session }) => work(new ArrayStore(array, options, session, new HeldRows(array, options, query.contract))),
        false,
      ),
    afterCommit,
  });
}

function afterCommit(bound: ArraySession, callback: () => void): void {
  const open = Draft.around(bound);
  if (open) open.callbacks.push(callback);
  else Transaction.afterAll(callback);
}
