import { ApiField, ListQuery, Sortable } from 'nestjs-apivalk';
import { encodeCursor } from '../../../lib/query/paging/cursor';
import { BookDto, ReviewDto } from './library/dtos';
import { book, noRows, shelf } from './library/rows';
import { everySource, useLibrary, walk } from './library/sources';

const idsOf = (pages: any[][]) => pages.map((rows) => rows.map(({ id }) => id));

describe.each(everySource)('paging of the %s source on %s', (kind, engine) => {
  const library = useLibrary(kind, engine, shelf);
  afterEach(() => library.fill(shelf));

  it('breaks ties by the id, on every page', async () => {
    const pages = await Promise.all(
      [0, 2, 4].map((offset) =>
        library.ids(`order_by=year&limit=2&offset=${offset}`, BookDto, 'book', { strategy: 'offset' }),
      ),
    );
    expect(pages).toEqual([[1, 2], [3, 4], [5]]);
  });

  it.each(['exact', 'estimated', 'none'])(
    'knows whether more follow, and the totals past the end, with the count %s',
    async (count) => {
      const pages = await Promise.all(
        ['limit=4', 'limit=5', 'limit=2&page=9', 'year=1'].map((url) => library.list(url, BookDto, 'book', { count })),
      );
      expect(pages.map(({ hasMore }) => hasMore)).toEqual([true, false, false, false]);
      expect(pages.map(({ total }) => total)).toEqual(count === 'none' ? Array(4).fill(undefined) : [5, 5, 5, 0]);
      expect(pages.some(({ totalIsEstimate }) => totalIsEstimate)).toBe(false);
    },
  );

  it.each<[string, number[]]>([
    ['year', [1, 2, 3, 4, 5]],
    ['price', [1, 5, 2, 3, 4]],
    ['-price', [2, 5, 1, 4, 3]],
    ['year,-price', [2, 1, 3, 4, 5]],
    ['-title', [3, 4, 5, 2, 1]],
    ['-added_at', [5, 4, 3, 2, 1]],
    ['-serial', [5, 4, 3, 2, 1]],
    ['-code', [5, 4, 3, 2, 1]],
    ['weight', [5, 1, 2, 3, 4]],
    ['format', [2, 4, 1, 3, 5]],
    ['available,-published_on', [3, 1, 5, 4, 2]],
    ['-meta.pages', [2, 5, 1, 4, 3]],
    ['author.country,-author.name', [5, 3, 4, 2, 1]],
  ])('walks order_by=%s by cursor, forwards and backwards, whatever fields selects', async (order, expected) => {
    const query = ListQuery.parse(BookDto, `order_by=${order}&fields=id,tags.id`, { strategy: 'cursor' });
    expect(idsOf(await walk(library.source(), query, 1)).flat()).toEqual(expected);
    expect(idsOf(await walk(library.source(), query, 2))).toEqual([
      expected.slice(0, 2),
      expected.slice(2, 4),
      expected.slice(4),
    ]);
    expect(idsOf(await walk(library.source(), query, 2, true))).toEqual([
      expected.slice(3),
      expected.slice(1, 3),
      expected.slice(0, 1),
    ]);
  });

  it('walks rows with a composite id', async () => {
    const pages = await walk(
      library.source('review'),
      ListQuery.for(ReviewDto, { strategy: 'cursor' }).orderBy('critic'),
      1,
    );
    expect(pages.flat().map(({ book_id, critic }) => `${critic} ${book_id}`)).toEqual([
      'daily 1',
      'daily 2',
      'daily 3',
      'weekly 1',
    ]);
  });

  it('keeps the NULL rows of a first key that the DTO forgot to call nullable', async () => {
    class CarelessDto {
      @ApiField() id!: number;
      @ApiField({ type: 'decimal' }) @Sortable({ default: 'asc' }) price!: string;
    }
    expect(idsOf(await walk(library.source(), ListQuery.for(CarelessDto, { strategy: 'cursor' }), 2)).flat()).toEqual([
      1, 5, 2, 3, 4,
    ]);
  });

  it('neither repeats nor loses a row when others come and go during a walk', async () => {
    const query = ListQuery.parse(BookDto, 'order_by=year&limit=2', { strategy: 'cursor', count: 'exact' });
    const first = await library.source().list(query);
    await library.fill({
      ...noRows,
      author: shelf.author,
      book: [book(6, { year: 1990 }), book(7, { year: 2005 }), ...shelf.book.slice(2)],
    });
    const second = await library.source().list(query.paginate({ cursor: first.nextCursor!, limit: 9 }));
    expect([idsOf([[...first], [...second]]), second.total]).toEqual([
      [
        [1, 2],
        [3, 7, 4, 5],
      ],
      5,
    ]);
  });

  it('leads back from a page whose rows are gone', async () => {
    const query = ListQuery.parse(BookDto, 'limit=2', { strategy: 'cursor' });
    const { nextCursor } = await library.source().list(query);
    await library.fill({ ...noRows, book: [book(1), book(2)] });
    const empty = await library.source().list(query.paginate({ cursor: nextCursor! }));
    expect([empty.data, empty.nextCursor]).toEqual([[], null]);
    expect(idsOf([[...(await library.source().list(query.paginate({ cursor: empty.previousCursor! })))]])).toEqual([
      [1, 2],
    ]);
  });

  it('answers any forged, unsigned token with a page or a 422', async () => {
    const values = [
      'x',
      '',
      '1.5',
      '1e999',
      '9'.repeat(90),
      'NaN',
      'infinity',
      '0000-00-00',
      '2024-01-01T00:00:00+23:00',
      "'",
      '🐈',
      'true',
      null,
    ];
    for (const order of [
      'year',
      'price',
      'weight',
      'title',
      'added_at',
      'published_on',
      'code',
      'serial',
      'format',
      'available',
      'meta.pages',
    ]) {
      const query: any = ListQuery.parse(BookDto, `order_by=${order}`, { strategy: 'cursor' });
      for (const value of values) {
        const cursor = encodeCursor(
          { position: [value, value === null ? null : '1'], backward: false },
          query.state.order.keys,
          [],
        );
        const outcome = await library
          .source()
          .list(query.paginate({ cursor }))
          .then(
            () => 'page',
            (error) => error.issues?.[0].property ?? error,
          );
        expect({ order, value, outcome }).toEqual({ order, value, outcome: expect.stringMatching(/^(page|cursor)$/) });
      }
    }
  });

  it.each([{}, { transaction: true }, { lock: true }])('hands over every row in batches, with %j', async (options) => {
    const pages: any[][] = [];
    const query = ListQuery.parse(BookDto, 'id[gt]=0&order_by=-price&include=tags');
    for await (const { data } of library.source().pages(query, { size: 2, ...options })) pages.push([...data]);
    expect(idsOf(pages)).toEqual([[2, 5], [1, 4], [3]]);
    expect(pages[1]![0].tags).toHaveLength(3);
  });

  it('hands over no batch when nothing matches', async () => {
    const batches = library.source().pages(ListQuery.parse(BookDto, 'year=1'), { lock: true });
    expect((await batches[Symbol.asyncIterator]().next()).done).toBe(true);
  });
});
