import type { WritableSource } from '../../../query/source/writable-source';
import { Queue } from '../../queue';
import { writable } from '../../write/writable';
import type { ArrayOptions } from '../array-options';
import { ArraySource } from '../array-source';
import { ArrayStore, type Sequence } from './array-store';
import { Draft, rowsOf } from './draft';

interface Shared {
  readonly queue: Queue;
  readonly sequence: Sequence;
}

// A source is often made anew for each request.
const shared = new WeakMap<object[], Shared>();

/** The draft of the transaction that holds a turn of the queue. */
const drafts = new WeakMap<Queue, Draft>();

export function writableArray(array: object[], options: ArrayOptions, bound?: Draft): WritableSource<undefined> {
  function inDraft<Result>(work: (draft: Draft, sequence: Sequence) => Promise<Result>): Promise<Result> {
    if (!shared.has(array)) shared.set(array, { queue: new Queue(), sequence: { last: 0n } });
    const { queue, sequence } = shared.get(array)!;
    const outer = drafts.get(queue.current);
    return queue.hold(async (inside) => {
      const draft = new Draft(outer ?? bound ?? rowsOf(array));
      const result = await inside(() => {
        drafts.set(queue.current, draft);
        return work(draft, sequence);
      });
      draft.commit();
      return result;
    });
  }

  return writable(new ArraySource(bound?.all ?? array, options.softDelete), {
    softDeletes: options.softDelete !== undefined,
    transact: (_, work) => inDraft((draft, sequence) => work(new ArrayStore(draft, options, sequence))),
    transaction: (work) => inDraft((draft) => work(writableArray(array, options, draft))),
  });
}
