import { refineSyntax } from 'nestjs-apivalk/syntaxes';
import { describeLibrary, ids, linkOf } from './library';

const syntax = refineSyntax();
const routes = { books: { syntax }, small: { syntax, maxLimit: 2 }, feed: { syntax, strategy: 'cursor' as const } };

describeLibrary(routes, ({ server, lists, refuses }) => {
  lists([
    ['_start=1&_end=3', [2, 3]],
    ['_end=2', [1, 2]],
    ['_start=3', [4, 5]],
    ['_sort=year,title&_order=asc,desc', [2, 1, 3, 4, 5]],
    ['_sort=price', [1, 5, 2, 3, 4]],
    ['q=red blue', [3]],
    ['state=rare', [4]],
    ['state=rare&state=used', [2, 4, 5]],
    ['title=Red, Blue', [3]],
    ['series_ne=Paint', [1, 2]],
    ['price_ne=0&price_ne=10', [5]],
    ['year_gte=2005&year_lte=2010', [3, 4]],
    ['title_like=BLUE', [3, 5]],
    ['title_like=.', [5]],
    ['author.name_like=ann', [1, 2]],
    ['since=2020&utm=1&page=9&title=', [5]],
  ]);
  lists(
    [
      ['id=1&id=2&id=4&id=5', [1, 2, 4, 5]],
      ['', [1, 2]],
    ],
    'small',
  );

  refuses(422, [
    ['_start=-1&_end=2', '_start', 'out_of_range'],
    ['_start=2&_end=2', '_end', 'out_of_range'],
    ['_end=101', '_end', 'out_of_range'],
    ['_end=x', '_end', 'invalid_type'],
    ['_sort=owner', '_sort', 'invalid_sort'],
    ['_sort=id&_order=up', '_sort', 'invalid_sort'],
    ['nope_gte=1', 'nope_gte', 'unknown_field'],
    [Array.from({ length: 1001 }, () => 'id=1').join('&'), 'id', 'limit_exceeded'],
  ]);

  it('sends a bare array, and a total that other origins may read', async () => {
    const response = await server.get('/books?_start=2&_end=4&fields=id');
    expect(response.body).toEqual([{ id: 3 }, { id: 4 }]);
    expect(response.headers.get('x-total-count')).toBe('5');
    expect(response.headers.get('access-control-expose-headers')).toContain('X-Total-Count');
    expect(linkOf(response, 'next')).toBe('/books?fields=id&_start=4&_end=6');
  });

  it('pages by place and gives the least possible total on a list that does not count', async () => {
    const response = await server.get('/feed?_start=2&_end=4');
    expect([ids(response), response.headers.get('x-total-count')]).toEqual([[3, 4], '5']);
    expect((await server.get('/feed?_end=1')).headers.get('x-total-count')).toBe('2');
  });
});
