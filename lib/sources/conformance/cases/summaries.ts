import type { Aggregation } from '../../../query/rows/aggregation';
import { scoped, unscoped, type Asked } from '../asked';
import type { Cases, Trial } from '../trial';

export function aggregates(trial: Trial, asked: Asked, aggregation: Aggregation): Promise<void> {
  const what = `aggregate ${JSON.stringify(aggregation)}`;
  return trial.reads(asked, what, (source, query) => source.aggregate(query, aggregation as object));
}

const numbers = ['year', 'price', 'weight', 'serial'];
const ordered = [...numbers, 'title', 'published_on', 'added_at'];
const everything = { sum: numbers, avg: numbers, min: ordered, max: ordered };

export const summaryCases: Cases = {
  'aggregates all matching rows exactly, whatever the page': async (trial) => {
    await aggregates(trial, unscoped('Book', { limit: 2 }), everything);
    await aggregates(trial, scoped('Book', { filter: 'year ne 1' }), everything);
    await aggregates(trial, unscoped('Review'), { sum: ['stars'] });
  },

  'aggregates no rows to a count of 0, and to no groups': async (trial) => {
    await aggregates(trial, unscoped('Book', { filter: 'year gt 99' }), everything);
    await aggregates(trial, unscoped('Book', { filter: 'year gt 99' }), { groupBy: ['year'] });
  },

  'groups in ascending order, with NULL last': async (trial) => {
    for (const groupBy of [['title'], ['price'], ['available', 'year']])
      await aggregates(trial, unscoped('Book'), { groupBy, avg: ['weight'] });
  },

  'aggregates through a relation, within its scope': async (trial) => {
    for (const asked of [unscoped('LinkedBook'), scoped('LinkedBook')])
      await aggregates(trial, asked, { groupBy: ['author.name'], sum: ['author.age'] });
  },

  "counts facets, most frequent first, without their field's own filter": (trial) =>
    trial.lists(
      unscoped('Book', { facets: 'title,price,serial,available,published_on', limit: 1 }),
      scoped('Book', { facets: 'year,available', year: 2, 'available[ne]': 'true', limit: 1 }),
    ),

  'counts a row once for each distinct value behind a relation': (trial) => {
    const request = { facets: 'author.name,tags.name,reviews.stars,author.books.year', limit: 1 };
    return trial.lists(unscoped('LinkedBook', request), scoped('LinkedBook', request));
  },
};
