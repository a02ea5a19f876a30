import type { Source } from '../../../query/source/source';
import { scoped, unscoped, type Asked, type Query } from '../asked';
import { BOOKS } from '../tables';
import type { Cases, Trial } from '../trial';

export const sortable = 'title blurb year price weight serial available published_on added_at unknown_first'.split(' ');

const sorted = (...orders: string[]) => orders.map((order_by) => unscoped('Book', { order_by, fields: 'id' }));

/** The pages of a walk by cursor to the end of a list, and from there back to its start. */
async function walk(source: Source, query: Query, limit: number): Promise<unknown[]> {
  const pages: unknown[] = [];
  let page = await source.list(query.paginate({ cursor: undefined, limit }));
  for (const way of ['nextCursor', 'previousCursor'] as const) {
    for (let steps = 0; steps <= BOOKS; steps++) {
      const { data, total, nextCursor, previousCursor } = page;
      pages.push({ data, total, hasNext: nextCursor !== null, hasPrevious: previousCursor !== null });
      const cursor = page[way];
      if (cursor === null) break;
      page = await source.list(query.paginate({ cursor, limit }));
    }
  }
  return pages;
}

export async function walks(trial: Trial, limit: number, ...requests: Asked[]): Promise<void> {
  for (const asked of requests)
    await trial.reads(asked, `cursor pages of ${limit}, there and back,`, (source, query) =>
      walk(source, query, limit),
    );
}

export const pagingCases: Cases = {
  'sorts by each type both ways, with NULL last unless it is declared first': (trial) =>
    trial.lists(...sorted(...sortable.flatMap((name) => [name, `-${name}`]))),

  'breaks ties by further keys, and then by the id': (trial) =>
    trial.lists(
      ...sorted('available', '-available', 'available,-year', '-year,price'),
      unscoped('Pair', { order_by: 'year' }),
    ),

  'cuts pages, counts all rows and tells whether more follow': (trial) =>
    trial.lists(
      ...[1, 2, 3, 4].map((page) => unscoped('Book', { page, limit: BOOKS / 3, order_by: 'year', fields: 'id' })),
      scoped('Book').with((query) => query.paginate({ offset: 3, limit: 2 }), 'offset 3, limit 2'),
      unscoped('Book', { filter: 'year gt 99' }),
    ),

  'tells whether more follow without a count': (trial) =>
    trial.lists(...[BOOKS - 1, BOOKS].map((limit) => unscoped('Book', { limit, fields: 'id' }, { count: 'none' }))),

  'walks by cursor both ways, through ties and NULLs': async (trial) => {
    await walks(
      trial,
      7,
      ...sorted('id', 'title', '-price', 'serial', '-added_at', 'unknown_first', 'available,-weight'),
    );
    await walks(
      trial,
      4,
      scoped('Book', { order_by: 'year', filter: 'price ne 9' }),
      unscoped('Pair', { order_by: '-year' }),
    );
  },

  'walks by cursor past long sort keys': (trial) =>
    walks(trial, 2, unscoped('Book', { order_by: 'blurb', filter: 'blurb gt "l"', fields: 'id' })),

  'counts the rows before a cursor too': (trial) =>
    walks(trial, 20, unscoped('Book', { fields: 'id' }, { strategy: 'cursor', count: 'exact' })),
};
