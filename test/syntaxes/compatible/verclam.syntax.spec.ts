import { ApiField, ApiFilter, fromArray, ListQuery, Sortable } from 'nestjs-apivalk';
import { verclamSyntax } from 'nestjs-apivalk/syntaxes';
import { books, describeLibrary, linkOf } from './library';

const routes = {
  books: { syntax: verclamSyntax() },
  renamed: {
    syntax: verclamSyntax({
      orderParameters: { byPrice: 'price', byYear: 'year' },
      resultsKey: 'data',
      totalRecordsKey: 'total',
    }),
  },
};

describeLibrary(routes, ({ server, lists, refuses }) => {
  lists([
    ['state=rare', [4]],
    ['state[]=rare&state[]=used', [2, 4, 5]],
    ['since=2010', [4, 5]],
    ['year[between]=[2002,2010]', [3, 4]],
    ['author.name=Bo Ek', [3]],
    ['state=&orderByYear=&page=&rows=&utm=1', [1, 2, 3, 4, 5]],
    ['page=0&rows=2', [1, 2]],
    ['page=1&rows=2', [3, 4]],
    ['orderByYear=DESC', [5, 4, 3, 2, 1]],
    ['orderByAuthorName=desc&state=new', [3, 1]],
    ['orderByPrice=DESC&orderByYear=ASC', [2, 1, 3, 4, 5]],
  ]);
  lists([['byYear=ASC&byPrice=ASC', [1, 5, 2, 3, 4]]], 'renamed');

  refuses(422, [
    ['page=-1', 'page', 'out_of_range'],
    ['page=first', 'page', 'invalid_type'],
    ['rows=101', 'rows', 'out_of_range'],
    ['orderByOwner=ASC', 'orderByOwner', 'invalid_sort'],
    ['orderByYear=up', 'orderByYear', 'invalid_sort'],
    ['year[between]=2002', 'year[between]', 'invalid_syntax'],
    ['year[between]=[2002,null]', 'year[between]', 'invalid_syntax'],
    ['nope[gte]=1', 'nope[gte]', 'unknown_field'],
  ]);

  it('sends the total and the rows under their keys', async () => {
    const rows = [{ id: 1 }];
    expect((await server.get('/books?rows=1&fields=id')).body).toEqual({ totalRecords: 5, results: rows });
    expect((await server.get('/renamed?rows=1&fields=id')).body).toEqual({ total: 5, data: rows });
  });

  it('counts pages from 0 in its links', async () => {
    const response = await server.get('/books?since=1&page=1&rows=2');
    expect(['prev', 'next'].map((relation) => linkOf(response, relation))).toEqual([
      '/books?since=1&page=0&rows=2',
      '/books?since=1&page=2&rows=2',
    ]);
  });
});

describe("a filter's first operator", () => {
  class BookDto {
    @ApiField({ id: true }) @Sortable() id!: number;
    @ApiFilter(['contains', 'eq']) title!: string;
    @ApiField({ type: 'string', nullable: true }) @ApiFilter({ name: 'otherThan', operators: ['ne'] }) series!: string;
    @ApiField({ type: 'integer' }) @ApiFilter({ name: 'years', operators: ['in'] }) year!: number;
    @ApiField({ type: 'date', nullable: true }) @ApiFilter(['between']) createdAt!: string | null;

    @ApiField({ type: 'decimal', nullable: true })
    @ApiFilter(['between'])
    @ApiFilter({ name: 'unpriced', operators: ['null'] })
    price!: string | null;
  }

  it.each([
    ['title=blue', [3, 5]],
    ['otherThan=Paint', [1, 2]],
    ['years[]=2005&years[]=2020', [3, 5]],
    ['price=[5.5,10]', [2, 5]],
    ['createdAt=["2020-12-04","2020-12-05"]', [2, 3]],
    ['unpriced=yes', [3, 4]],
    ['price=&unpriced=', [1, 2, 3, 4, 5]],
  ])('is what %s means', async (text, expected) => {
    const page = await fromArray(books).list(ListQuery.parse(BookDto, text, { syntax: verclamSyntax() }));
    expect(page.data.map(({ id }) => id)).toEqual(expected);
  });
});
