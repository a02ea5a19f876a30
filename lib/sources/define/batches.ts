import { RequestError } from '../../query/errors/errors';
import type { ListQuery } from '../../query/list-query';
import { encodeCursor } from '../../query/paging/cursor';
import type { Page } from '../../query/paging/page';
import type { Batch, BatchOptions, Source } from '../../query/source/source';
import { Invalid } from '../../query/values/invalid';
import { lacks } from './lacks';
import { Reader } from './reader';
import type { Sessions } from './sessions';

/** @param boundTo gives the source in a page's transaction. */
export async function* batches<T, Session, Handle>(
  reader: Reader<Session, Handle>,
  boundTo: (sessions: Sessions<Session>) => Source<Handle>,
  all: ListQuery<T>,
  { size = 1000, lock = false, transaction = lock, after }: BatchOptions = {},
): AsyncGenerator<Batch<T, Handle>> {
  const { definition } = reader;
  if (!definition.supports.includes('cursors'))
    throw lacks(definition, "'cursors' in supports", 'walk its rows in batches');
  const { settings, usage } = all.state;
  usage.hasRun = true;
  // These limits protect against clients, but here code chose the size. The work may also outlive its request.
  const limits = { ...settings.limits, includedRows: Infinity, responseBytes: Infinity };
  let query: ListQuery<T> | undefined = all
    .with({ settings: { ...settings, limits, count: 'none' }, aggregation: undefined, facets: undefined, usage: {} })
    .paginate({ cursor: after ?? undefined, limit: size });
  if (query.paginator.strategy === 'cursor' && query.paginator.backward)
    throw RequestError.invalid(new Invalid('invalid_cursor', 'leads backwards, and batches go forwards').at('cursor'));

  function batchOf(page: Page<T>, data: readonly T[], sessions: Sessions<Session>, commit: () => Promise<void>) {
    const { handle } = new Reader(definition, sessions);
    return {
      data,
      get cursor() {
        return cursorAfter(page);
      },
      handle,
      source: boundTo(sessions),
      commit,
    };
  }

  while (query) {
    if (!transaction && !lock) {
      const page: Page<T> = await reader.list(query);
      query = page.following as ListQuery<T> | undefined;
      if (page.data.length > 0) yield batchOf(page, page.data, reader.sessions, () => Promise.resolve());
      continue;
    }

    // Under REPEATABLE READ a read before the lock would pin a snapshot, so the rows are found outside the transaction.
    const found: Awaited<ReturnType<typeof reader.listForLock<T>>> | undefined = lock
      ? await reader.listForLock(query)
      : undefined;
    const open = await begin(reader.sessions);
    try {
      const page: Page<T> = found?.page ?? (await boundTo(open.bound).list(query));
      const data = found ? await found.relock(open.bound) : page.data;
      query = page.following as ListQuery<T> | undefined;
      if (data.length > 0) yield batchOf(page, data, open.bound, open.commit);
      await open.commit();
    } finally {
      await open.rollBack();
    }
  }
}

/** Turns a callback-style transaction into one with `commit` and `rollBack`. Only the first of those calls counts. */
async function begin<Session>(sessions: Sessions<Session>) {
  const abandoned = new Error('The loop over the pages ended before this page was committed');
  let end!: (outcome: Error | undefined) => void;
  let opened!: (bound: Sessions<Session>) => void;
  const outcome = new Promise<Error | undefined>((resolve) => (end = resolve));
  const opening = new Promise<Sessions<Session>>((resolve) => (opened = resolve));
  const ended = sessions.transaction(async (bound) => {
    opened(bound);
    const error = await outcome;
    if (error) throw error;
    return bound;
  }, true);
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

/**
 * Long sort keys are not truncated, since a batch often changes or removes the row that they would be restored from.
 */
function cursorAfter(page: Page<unknown>): string {
  const { order, settings } = page.query.state;
  return encodeCursor({ position: page.lastPosition, backward: false }, order.keys, settings.cursorSecrets);
}
