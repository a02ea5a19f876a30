import type { WritableSource } from '../../../query/source/writable-source';
import { queueOf } from '../../queue';
import { Transaction } from '../../transaction';
import { writable } from '../../write/writable';
import type { ArrayOptions } from '../array-options';
import { arrayReferences } from '../array-references';
import { ArraySource } from '../array-source';
import { ArrayStore } from './array-store';
import { Draft } from './draft';

export function writableArray(
  array: object[],
  options: ArrayOptions,
  bound?: Transaction<Draft>,
): WritableSource<undefined> {
  function inDraft<Result>(
    work: (transaction: Transaction<Draft>) => Promise<Result>,
    callsApp: boolean,
  ): Promise<Result> {
    const parent = Draft.around(bound);
    const begin = async () => {
      const draft = new Draft(parent?.session);
      const transaction = new Transaction(draft, parent);
      try {
        await draft.hold(queueOf(array));
        const result = await transaction.run(() => work(transaction), callsApp);
        draft.commit();
        return result;
      } finally {
        draft.release();
      }
    };
    return parent ? parent.queue.run(begin) : begin();
  }

  return writable(new ArraySource(array, options, bound), {
    softDeletes: options.softDelete !== undefined,
    references: (contract) => arrayReferences(contract, options),
    transact: (_, work) => inDraft((transaction) => work(new ArrayStore(array, options, transaction)), false),
    transaction: (work) => inDraft((transaction) => work(writableArray(array, options, transaction)), true),
  });
}
