import type { ValueType } from '../../query/values/value-type';
import type { ConformanceColumn, ConformanceTables } from './conformance-options';
import { Random } from './random';
import { values } from './values';

export const BOOKS = 30;

const required = (type: ValueType): ConformanceColumn => ({ type, nullable: false, generated: false });
const nullable = (type: ValueType): ConformanceColumn => ({ type, nullable: true, generated: false });

/** A fresh copy, since a store may keep the rows and change them. They are the same for every seed. */
export function conformanceTables(): ConformanceTables {
  const random = new Random(7);
  const nth = <Value>(all: readonly Value[], at: number) => all[at % all.length]!;
  const orNull = (all: readonly unknown[]) => (random.below(5) === 0 ? null : structuredClone(random.pick(all)));
  const deletedAt = (isDeleted: boolean) => (isDeleted ? '2024-01-01T00:00:00.000Z' : null);
  // They are stored out of the order of their ids, so that a missing tie-breaker shows.
  const rows = (count: number, make: (id: number) => object) =>
    Array.from({ length: count }, (_, at) => ((at * 11) % count) + 1).map((id) => ({
      id,
      tenant: nth(values.tenant, id - 1),
      ...make(id),
    }));
  const base = { columns: { id: required('integer'), tenant: required('string') }, primaryKey: ['id'] };
  const tagging = (own: string, related: string) =>
    ({ holder: 'junction', many: true, through: { table: 'tagging', own, related } }) as const;

  return {
    author: {
      ...base,
      columns: { ...base.columns, name: required('string'), age: nullable('integer'), deletedAt: nullable('datetime') },
      softDelete: 'deletedAt',
      relations: { books: { table: 'book', holder: 'related', many: true, on: { id: 'authorId' } } },
      rows: rows(8, (id) => ({
        name: nth(values.text, id % 7),
        age: orNull(values.small),
        deletedAt: deletedAt(id === 4),
      })),
    },
    book: {
      ...base,
      columns: {
        ...base.columns,
        title: required('string'),
        blurb: nullable('string'),
        isbn: { ...nullable('string'), unique: true },
        year: nullable('integer'),
        price: { ...nullable('decimal'), scale: 2 },
        weight: nullable('number'),
        serial: nullable('bigint'),
        available: nullable('boolean'),
        publishedOn: nullable('date'),
        addedAt: nullable('datetime'),
        labels: { ...nullable('string'), array: true },
        meta: nullable('json'),
        authorId: nullable('integer'),
      },
      relations: {
        author: { table: 'author', holder: 'own', many: false, on: { authorId: 'id' } },
        reviews: { table: 'review', holder: 'related', many: true, on: { id: 'bookId' } },
        tags: { table: 'tag', ...tagging('bookId', 'tagId') },
      },
      rows: rows(BOOKS, (id) => ({
        title: nth(values.text, id),
        blurb: id % 4 === 0 ? null : nth(values.blurb, id),
        isbn: id % 3 === 0 ? null : `isbn-${id}`,
        year: orNull(values.small),
        price: orNull(values.price),
        weight: orNull(values.weight),
        serial: orNull(values.serial),
        available: orNull(values.flag),
        publishedOn: orNull(values.day),
        addedAt: orNull(values.instant),
        labels: orNull(values.labels),
        meta: orNull(values.meta),
        authorId: id % 9 || null,
      })),
    },
    review: {
      ...base,
      columns: {
        ...base.columns,
        bookId: required('integer'),
        stars: nullable('integer'),
        deletedAt: nullable('datetime'),
      },
      softDelete: 'deletedAt',
      relations: { book: { table: 'book', holder: 'own', many: false, on: { bookId: 'id' } } },
      rows: rows(48, (id) => ({
        bookId: (id % 12) + 1,
        stars: orNull(values.small),
        deletedAt: deletedAt(id % 5 === 0),
      })),
    },
    tag: {
      ...base,
      columns: { ...base.columns, name: required('string') },
      relations: { books: { table: 'book', ...tagging('tagId', 'bookId') } },
      rows: rows(6, (id) => ({ name: nth(values.text, id % 4) })),
    },
    tagging: {
      columns: { bookId: required('integer'), tagId: required('integer') },
      primaryKey: ['bookId', 'tagId'],
      relations: {},
      rows: Array.from({ length: 20 }, (_, at) => at + 1).flatMap((bookId) =>
        [6, 5, 4, 3, 2, 1].filter((tagId) => (bookId + tagId) % 3 !== 0).map((tagId) => ({ bookId, tagId })),
      ),
    },
    note: {
      columns: { id: { ...required('integer'), generated: true }, text: required('string') },
      primaryKey: ['id'],
      relations: {},
      rows: [],
    },
  };
}
