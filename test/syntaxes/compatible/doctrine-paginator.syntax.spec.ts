import { doctrinePaginatorSyntax } from 'nestjs-apivalk/syntaxes';
import { describeLibrary, linkOf } from './library';

const routes = {
  books: { syntax: doctrinePaginatorSyntax(), pageSizes: [2, 20] },
  any: { syntax: doctrinePaginatorSyntax({ mode: 'or' }) },
  renamed: {
    syntax: doctrinePaginatorSyntax({ orderParameter: 'by', directionParameter: 'way' }),
    parameters: { page: 'p', limit: 'size' },
  },
};

describeLibrary(routes, ({ server, lists, refuses }) => {
  lists([
    ['state=rare', [4]],
    ['title__like=blue', [3, 5]],
    ['title__like=0%25', [1]],
    ['state__in[]=rare&state__in[]=used', [2, 4, 5]],
    ['state__in=rare&state__in=used', [2, 4, 5]],
    ['title__in=Red, Blue', [3]],
    ['series__notIn[]=Paint', [1, 2]],
    ['year__gt=2010', [5]],
    ['year__gte=2010', [4, 5]],
    ['year__lt=2005', [1, 2]],
    ['year__lte=2005', [1, 2, 3]],
    ['year__between[]=2002&year__between[]=2010', [3, 4]],
    ['price__null=1', [3, 4]],
    ['price__is=null', [3, 4]],
    ['price__is=not_null', [1, 2, 5]],
    ['author.name__like=ann', [1, 2]],
    ['title__like___or___series__like=d', [1, 2, 3, 4, 5]],
    ['title__like___or___series__like=ai', [4, 5]],
    ['title__like___or___series__like=red&year=2010', [4]],
    ['title__like=&order=&sort=&rpp=&page=&_token=x', [1, 2, 3, 4, 5]],
    ['page=2&rpp=2', [3, 4]],
    ['order=year&sort=desc', [5, 4, 3, 2, 1]],
    ['order=price', [1, 5, 2, 3, 4]],
    ['sort=desc', [5, 4, 3, 2, 1]],
  ]);
  lists(
    [
      ['state=rare&year__gt=2010&title__like=&utm=1', [4, 5]],
      ['utm=1', [1, 2, 3, 4, 5]],
    ],
    'any',
  );
  lists([['by=id&way=desc&p=2&size=2', [3, 2]]], 'renamed');

  refuses(422, [
    ['rpp=3', 'rpp', 'invalid_value'],
    ['order=owner', 'order', 'invalid_sort'],
    ['order=id&sort=up', 'order', 'invalid_sort'],
    ['nope__like=x', 'nope__like', 'unknown_field'],
    ['title___or___owner=x', 'owner', 'unknown_field'],
    ['title__near=x', 'title__near', 'unknown_operator'],
    ['price__is=there', 'price__is', 'invalid_type'],
  ]);

  it('keeps rpp and the filters in its links', async () => {
    expect(linkOf(await server.get('/books?rpp=2&year__gt=1'), 'next')).toBe('/books?rpp=2&year__gt=1&page=2');
  });
});
