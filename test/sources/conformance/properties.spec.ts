import fc from 'fast-check';
import { fromArray, ListQuery } from 'nestjs-apivalk';
import { BookDto } from './library/dtos';
import { expression, generateRows, order, runs, seed } from './library/generate';
import { linked } from './library/rows';
import { everySource, useLibrary, walk } from './library/sources';

const include = fc.subarray(['author.mentor', 'tags', 'reviews', 'author.first_book']).map(String);

const rows = generateRows();
const reference = fromArray(linked(rows).book!);
const parse = (parameters: Record<string, any>) =>
  ListQuery.parse(BookDto, new URLSearchParams({ limit: '100', ...parameters }).toString());

describe.each(everySource)('properties of the %s source on %s', (kind, engine) => {
  const library = useLibrary(kind, engine, rows);
  const ids = async (filter: string) =>
    (await library.source().list(parse({ filter, fields: 'id' }))).data.map(({ id }) => id);

  if (kind !== 'array') {
    it('answers as the array source does', async () => {
      const request = fc.record({
        filter: expression,
        order_by: order,
        include,
        limit: fc.constantFrom(5, 100),
        page: fc.constantFrom(1, 1, 2),
      });
      const property = fc.asyncProperty(request, async (parameters) => {
        const query = parse(parameters);
        expect((await library.source().list(query)).toJSON()).toEqual((await reference.list(query)).toJSON());
      });
      await fc.assert(property, { seed, numRuns: 200 * runs });
    });
  }

  it('splits the rows between a filter and its negation', async () => {
    const property = fc.asyncProperty(expression, async (filter) => {
      const both = [...(await ids(filter)), ...(await ids(`not (${filter})`))];
      expect(both.sort((a, b) => a - b)).toEqual(rows.book.map(({ id }) => id));
    });
    await fc.assert(property, { seed, numRuns: 60 * runs });
  });

  it('walks the whole sorted list by cursor, in both directions', async () => {
    const property = fc.asyncProperty(order, fc.integer({ min: 2, max: 7 }), async (order_by, limit) => {
      const query = parse({ order_by, fields: 'id' });
      const { data } = await reference.list(query);
      expect((await walk(library.source(), query, limit)).flat()).toEqual(data);
      expect((await walk(library.source(), query, limit, true)).reverse().flat()).toEqual(data);
    });
    await fc.assert(property, { seed, numRuns: 25 * runs });
  });
});
