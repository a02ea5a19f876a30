import { scoped, unscoped } from '../asked';
import type { Cases } from '../trial';
import { walks } from './paging';

const filters = [
  'author.name eq "A"',
  'author.age ne 1',
  'author null true',
  'reviews.stars eq 10',
  'reviews null true',
  'reviews all (stars gte 0)',
  'reviews none (stars null true)',
  'reviews any (stars gt 0 and id lt 20)',
  'tags.id eq 3',
  'not (tags.name eq "a")',
  'author.books.year eq 2',
  'tags.books.reviews.stars eq -1',
].map((filter) => ({ filter, fields: 'id' }));

const includes = ['author', 'reviews', 'two_reviews', 'tags', 'author.books,reviews.book'].map((include) => ({
  include,
  limit: 14,
}));

const sorts = ['author.name', '-author.age,year'].map((order_by) => ({ order_by, fields: 'id' }));

const refinements: Record<string, string | number>[] = [
  { include: 'reviews', 'reviews[filter]': 'stars ne 1', 'reviews[order_by]': '-stars', 'reviews[limit]': 2 },
  { include: 'tags', 'tags[limit]': 1 },
  { fields: 'id,author.books.id', 'author.books[order_by]': 'price', 'author.books[limit]': 2 },
];

const derived: Record<string, string | number>[] = [
  { fields: 'id,review_count,praised,author_name,tag_names' },
  { fields: 'id', filter: 'review_count gt 1 and praised eq false or author_name eq "A"' },
  { fields: 'id', filter: 'tag_names has "ab"' },
  { fields: 'id', order_by: '-review_count,author_name' },
];

export const relationCases: Cases = {
  'filters through relations, and repeats no row': (trial) =>
    trial.lists(...filters.map((each) => unscoped('LinkedBook', each))),

  'sorts through a relation, and keeps the rows that have none': async (trial) => {
    await trial.lists(...sorts.map((each) => unscoped('LinkedBook', each)));
    await walks(trial, 8, ...sorts.map((each) => unscoped('LinkedBook', each)));
  },

  "includes relations in the related DTO's order, up to each parent's limit": (trial) =>
    trial.lists(
      ...includes.map((each) => unscoped('LinkedBook', each)),
      unscoped('KeylessBook', { include: 'author' }),
    ),

  'filters, sorts and limits the included rows of each parent': (trial) =>
    trial.lists(...refinements.map((each) => unscoped('LinkedBook', each))),

  'reads, filters and sorts derived fields': async (trial) => {
    await trial.lists(...derived.map((each) => unscoped('DerivedBook', each)));
    await walks(trial, 8, unscoped('DerivedBook', derived.at(-1)));
  },

  'hides related rows outside their scope from filters and sorts': (trial) =>
    trial.lists(...[...filters, ...sorts].map((each) => scoped('LinkedBook', each))),

  'hides related rows outside their scope from includes': (trial) =>
    trial.lists(...[...includes, ...refinements].map((each) => scoped('LinkedBook', each))),

  'hides related rows outside their scope from derived fields': (trial) =>
    trial.lists(...derived.map((each) => scoped('DerivedBook', each))),

  'lets a row scope look at related rows that the caller cannot see': (trial) => trial.lists(scoped('ReviewOfRecent')),

  'hides deleted related rows, even from a list with deleted rows': (trial) =>
    trial.lists(
      unscoped('LinkedBook', { filter: 'author.id eq 4 or reviews.id eq 5' }).withDeleted(),
      unscoped('LinkedBook', { fields: 'id,author.id,reviews.id' }).withDeleted(),
    ),
};
