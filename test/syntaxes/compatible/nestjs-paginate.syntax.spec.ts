import { ApiField, ApiFilter, fromArray, ListQuery } from 'nestjs-apivalk';
import { nestjsPaginateSyntax } from 'nestjs-apivalk/syntaxes';
import { BookDto, books, describeLibrary, ids } from './library';

const syntax = nestjsPaginateSyntax();
const routes = {
  books: { syntax },
  small: { syntax: nestjsPaginateSyntax({ relativePath: true, multiWordSearch: true }), defaultLimit: 2, maxLimit: 3 },
  feed: { syntax: nestjsPaginateSyntax({ origin: 'https://api.example.com' }), strategy: 'cursor' as const },
};

describeLibrary(routes, ({ server, lists, refuses }) => {
  lists([
    ['sortBy=year:ASC&sortBy=title:DESC', [2, 1, 3, 4, 5]],
    ['sortBy[]=id:DESC&filter.id[0]=$gt:1&filter.id[1]=$lt:4', [3, 2]],
    ['search=red, b', [3]],
    ['search=blue red', []],
    ['search=d&searchBy=series', [1, 2]],
    ['filter.state=rare', [4]],
    ['filter.title=$eq:Red: a_b', [4]],
    ['filter.title=Red: a_b', [4]],
    ['filter.title=$eq:$in', []],
    ['filter.title=', []],
    ['filter.year=$gt:2001&filter.year=$lt:2020', [3, 4]],
    ['filter.year=$gte:2005&filter.year=$lte:2010', [3, 4]],
    ['filter.id=$in:1, 3', [1, 3]],
    ['filter.year=$btw:2002,2010', [3, 4]],
    ['filter.price=$null', [3, 4]],
    ['filter.price=$not:$null', [1, 2, 5]],
    ['filter.price=$not:10', [1, 5]],
    ['filter.price=$not:$in:0,10', [5]],
    ['filter.title=$ilike:BLUE', [3, 5]],
    ['filter.title=$ilike:0%25', [1]],
    ['filter.title=$sw:blue', [5]],
    ['filter.since=2020', [5]],
    ['filter.author.name=$not:Ann Lee', [3, 5]],
    ['filter.author.name=$null', []],
    ['filter.author=$null', [4]],
    ['filter.reviews=$none', [4, 5]],
    ['filter.reviews=$any', [1, 2, 3]],
    ['filter.reviews.source=$any:$eq:web', [1, 2]],
    ['filter.reviews.source=$all:press', [3]],
    ['filter.reviews.source=$none:web', [3, 4, 5]],
    ['filter.reviews.source=$any:$not:$eq:web', [1, 3]],
    ['filter.reviews.source=press&filter.reviews.stars=5', [3]],
    ['filter.reviews.stars=$gt:2&filter.reviews.stars=$lt:5', []],
    ['filter.reviews.source=web&filter.reviews.source=$none:press', [2]],
  ]);

  describe("version 14's prefixes", () => {
    lists([
      ['filter.id=1&filter.id=$or:3', [1, 3]],
      ['filter.id=$or:$eq:1&filter.id=$or:$gt:4&filter.state=used', [5]],
      ['filter.id=$gt:1&filter.id=$and:$lt:3&filter.id=$or:5', [2, 5]],
      ['filter.price=10&filter.price=$or:$null', [2, 3, 4]],
      ['filter.reviews.source=x&filter.reviews.source=$or:press&filter.reviews.stars=5', [3]],
      ['filter.reviews.source=$and:web&filter.reviews.source=$and:press', [1]],
    ]);
  });

  describe("version 15's expressions", () => {
    lists([
      ['filter=year=$eq:2001 AND state=used', [2]],
      ['filter=id=5 or id=1 and id=2', [5]],
      ['filter=(state=new OR state=used) AND NOT price=$eq:10', [1, 5]],
      ['filter=NOT (price=10 OR year=2020)', [1]],
      ['filter=NOT NOT price=10', [2]],
      ['filter=NOT price=$not:10', [2]],
      ['filter=NOT price=$null', [1, 2, 5]],
      ['filter=NOT reviews.source=web', [3, 4, 5]],
      ['filter=NOT author.name="Ann Lee"', [3, 4, 5]],
      ['filter=reviews.source=web AND reviews.source=press', [1]],
      [`filter=title=$eq:'Red, '"Blue" OR title="a \\" (b"`, [3]],
      ['filter=year=2001&filter.state=new', [1]],
    ]);
  });

  lists(
    [
      ['limit=50', [1, 2, 3]],
      ['limit=-1', [1, 2]],
      ['page=0', [1, 2]],
      ['page=2', [3, 4]],
      ['search=blue red', [3]],
    ],
    'small',
  );

  refuses(400, [
    ['filter.year=x', 'filter.year', 'invalid_type'],
    ['filter.year=$btw:1', 'filter.year', 'invalid_value'],
    ['filter.year=$in', 'filter.year', 'invalid_syntax'],
    ['filter.year=$none:2001', 'filter.year', 'not_supported'],
    ['filter.owner=ann', 'filter.owner', 'unknown_field'],
    ['filter.state=$gt:new', 'filter.state', 'operator_not_allowed'],
    ['filter[id]=1', 'filter[id]', 'invalid_syntax'],
    ['filter=(id=1', 'filter', 'invalid_syntax'],
    ['filter=id=1 id=2', 'filter', 'invalid_syntax'],
    ['filter=id=1 AND', 'filter', 'invalid_syntax'],
    ['filter=title="x', 'filter', 'invalid_syntax'],
    [`filter=${'('.repeat(3000)}`, 'filter', 'limit_exceeded'],
    [`filter=${'NOT '.repeat(1000)}id=1`, 'filter', 'limit_exceeded'],
    ['sortBy=owner:ASC', 'sortBy', 'invalid_sort'],
    ['sortBy=id:UP', 'sortBy', 'invalid_sort'],
    ['select=owner', 'select', 'unknown_field'],
    ['search=a&searchBy=owner', 'searchBy', 'unknown_field'],
    ['limit=many', 'limit', 'invalid_type'],
  ]);

  it('repeats the request in meta and in absolute links', async () => {
    const rest = 'search=e&filter.id=$gt:0&filter.id=$lt:9&filter.year=$gt:1&select=title';
    const link = (page: number) => `${server.origin}/books?page=${page}&limit=2&sortBy=year:DESC&${rest}`;
    expect((await server.get(`/books?${rest}&sortBy=year:DESC&limit=2&page=2`)).body).toEqual({
      data: [
        { id: 3, title: 'Red, Blue' },
        { id: 2, title: '1000 Go' },
      ],
      meta: {
        ...{ itemsPerPage: 2, totalItems: 5, currentPage: 2, totalPages: 3, sortBy: [['year', 'DESC']] },
        ...{ search: 'e', searchBy: ['title', 'series'], select: ['title'] },
        filter: { id: ['$gt:0', '$lt:9'], year: '$gt:1' },
      },
      links: { first: link(1), previous: link(1), current: link(2), next: link(3), last: link(3) },
    });
  });

  it('leaves out the links that lead nowhere', async () => {
    const links = async (query: string) => Object.keys((await server.get(`/small?${query}`)).body.links);
    expect(await links('')).toEqual(['current', 'next', 'last']);
    expect(await links('page=3')).toEqual(['first', 'previous', 'current']);
    expect((await server.get('/small?filter.id=9')).body.links).toEqual({
      current: '/small?page=1&limit=2&sortBy=id:ASC&filter.id=9',
    });
  });

  it('only counts with limit=0', async () => {
    expect((await server.get('/books?limit=0')).body).toMatchObject({
      data: [],
      meta: { totalItems: 5, totalPages: 1 },
    });
  });

  it('spells out the wildcards of select', async () => {
    const [row] = (await server.get('/books?select=author.*')).body.data;
    expect(row).toEqual({ id: 1, author: { id: 1, name: 'Ann Lee' } });
    expect((await server.get('/books?select=*')).body.data).toEqual((await server.get('/books')).body.data);
  });

  it('pages by cursor, forwards and back', async () => {
    const follow = (link: string) => server.get(link.replace('https://api.example.com/', '/'));
    const second = await follow((await server.get('/feed?limit=2&sortBy=year:DESC')).body.links.next);
    expect(second.body.meta).toEqual({ itemsPerPage: 2, sortBy: [['year', 'DESC']], cursor: expect.any(String) });
    const pages = await Promise.all(['previous', 'current', 'next'].map((name) => follow(second.body.links[name])));
    expect(pages.map(ids)).toEqual([[5, 4], [3, 2], [1]]);
  });
});

it('asks an array for every item of $contains', async () => {
  class PostDto {
    @ApiField({ id: true }) id!: number;
    @ApiField({ type: ['string'] }) @ApiFilter() tags!: string[];
  }
  const posts = fromArray([
    { id: 1, tags: ['a', 'b'] },
    { id: 2, tags: ['a'] },
  ]);
  const list = (query: string) => posts.list(ListQuery.parse(PostDto, query, { syntax }));
  expect((await list('filter.tags=$contains:a,b')).data).toMatchObject([{ id: 1 }]);
  const others = await list('filter.tags=$not:$contains:a,b');
  expect(others.data).toMatchObject([{ id: 2 }]);
  expect(others.toJSON()).toMatchObject({ links: { current: '?page=1&limit=20&filter.tags=$not:$contains:a,b' } });
});

it('keeps a Host header that is no host out of its links', async () => {
  const context = { request: { protocol: 'https', headers: { host: 'a.example/"><x' } } };
  const page = await fromArray(books).list(ListQuery.parse(BookDto, '/books', { syntax, context }));
  expect(page.toJSON()).toMatchObject({ links: { current: '/books?page=1&limit=20&sortBy=id:ASC' } });
});

it('does not repeat in meta what the list ignores', async () => {
  const query = ListQuery.parse(BookDto, 'select=id&search=go&searchBy=series', {
    syntax,
    ignore: ['select', 'searchBy'],
  });
  const { data, meta } = (await fromArray(books).list(query)).toJSON() as any;
  expect([data[0].title, meta.select, meta.searchBy]).toEqual(['100% Go', undefined, ['title', 'series']]);
});

it('refuses an origin that is no URL', () => {
  expect(() => nestjsPaginateSyntax({ origin: 'api.example.com' })).toThrow('the origin "api.example.com" is no URL');
});
