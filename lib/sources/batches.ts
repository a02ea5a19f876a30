import type { ListQuery } from '../query/list-query';
import type { Page } from '../query/paging/page';
import type { Batch, BatchOptions, Source } from '../query/source/source';

/** What batch work needs of a source. */
export interface Batchable<Handle> extends Source<Handle> {
  /** What runs statements where this source does. */
  readonly handle: Handle;
  transaction<Result>(work: (bound: Batchable<Handle>) => Promise<Result>): Promise<Result>;
  /** Reads a page, and can then lock its rows and read them afresh through a source that is bound to a transaction. */
  listForLock<T>(query: ListQuery<T>): Promise<Locking<T, Handle>>;
}

interface Locking<T, Handle> {
  readonly page: Page<T>;
  relock(bound: Batchable<Handle>): Promise<readonly T[]>;
}

export async function* batches<T, Handle>(
  source: Batchable<Handle>,
  all: ListQuery<T>,
  { size = 1000, lock = false, transaction = lock }: BatchOptions = {},
): AsyncGenerator<Batch<T, Handle>> {
  const { settings, usage } = all.state;
  usage.hasRun = true;
  // These guard against clients. Here code chose the size, and the work may outlive its request.
  const limits = { ...settings.limits, includedRows: Infinity, responseBytes: Infinity };
  let query: ListQuery<T> | undefined = all
    .with({ settings: { ...settings, limits, count: 'none' }, aggregation: undefined, usage: {} })
    .paginate({ cursor: undefined, limit: size });
  while (query) {
    if (!transaction && !lock) {
      const page: Page<T> = await source.list(query);
      query = page.following as ListQuery<T> | undefined;
      if (page.data.length > 0)
        yield { data: page.data, handle: source.handle, source, commit: () => Promise.resolve() };
      continue;
    }

    // Under REPEATABLE READ a read before the lock would pin a snapshot, so the rows are found outside the transaction.
    const found: Locking<T, Handle> | undefined = lock ? await source.listForLock(query) : undefined;
    const open = await begin(source);
    try {
      const page: Page<T> = found?.page ?? (await open.bound.list(query));
      const data = found ? await found.relock(open.bound) : page.data;
      query = page.following as ListQuery<T> | undefined;
      if (data.length > 0) yield { data, handle: open.bound.handle, source: open.bound, commit: open.commit };
      await open.commit();
    } finally {
      await open.rollBack();
    }
  }
}

/** Turns a transaction that runs a callback into one that stays open until it is ended. Only the first ending counts. */
async function begin<Handle>(source: Batchable<Handle>) {
  const abandoned = new Error('The loop over the pages ended before this page was committed');
  let end!: (outcome: Error | undefined) => void;
  let opened!: (bound: Batchable<Handle>) => void;
  const outcome = new Promise<Error | undefined>((resolve) => (end = resolve));
  const opening = new Promise<Batchable<Handle>>((resolve) => (opened = resolve));

  const ended = source.transaction(async (bound) => {
    opened(bound);
    const error = await outcome;
    if (error) throw error;
    return bound;
  });
  return {
    bound: await Promise.race([opening, ended]),
    commit: async () => {
      end(undefined);
      await ended;
    },
    // An error from here would hide the one that ended the loop.
    rollBack: async () => {
      end(abandoned);
      await ended.catch(() => undefined);
    },
  };
}
