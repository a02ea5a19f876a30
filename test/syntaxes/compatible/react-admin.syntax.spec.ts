import { ApiField, ApiFilter, fromArray, ListQuery } from 'nestjs-apivalk';
import { reactAdminSyntax } from 'nestjs-apivalk/syntaxes';
import { describeLibrary, linkOf } from './library';

const syntax = reactAdminSyntax();

describeLibrary({ books: { syntax }, small: { syntax, maxLimit: 2 } }, ({ server, lists }) => {
  lists([
    ['sort=["year","DESC"]&range=[1,2]&filter={}', [4, 3]],
    ['range=[0,0]', [1]],
    ['filter={"id":[1,2],"q":"go","price_gte":3}', [2]],
    ['filter={"id":[]}', []],
    ['filter={"available":false}', [2, 4]],
    ['filter={"q":1000}', [2]],
    ['filter={"title":"Red, Blue"}', [3]],
    ['filter={"title":"","q":""}', [1, 2, 3, 4, 5]],
    ['filter={"year_gt":2001,"year_lt":2020}', [3, 4]],
    ['filter={"year_eq":2005}', [3]],
    ['filter={"year_lte":2001}', [1, 2]],
    ['filter={"series_ne":"Paint"}', [1, 2]],
    ['filter={"series_neq":["Paint","code"]}', [1]],
    ['filter={"title_like":"blue"}', [3, 5]],
    ['filter={"price":null}', [3, 4]],
    ['filter={"price_ne":null}', [1, 2, 5]],
    ['filter={"price":[5.5,null]}', [3, 4, 5]],
    ['filter={"author.id":1}', [1, 2]],
    ['filter={"author":{"name_like":"bo"}}', [3]],
    ['filter={"since":2020}', [5]],
  ]);
  lists(
    [
      ['filter={"id":[1,2,4,5]}', [1, 2, 4, 5]],
      ['', [1, 2]],
    ],
    'small',
  );

  it.each([
    ['filter={', 'filter', 'filter must be written as JSON such as {"field":"value"}'],
    ['filter=[]', 'filter', 'filter must be written as JSON such as {"field":"value"}'],
    ['filter[id]=1', 'filter', 'filter must be written as JSON such as {"field":"value"}'],
    ['filter={"id":[[1]]}', 'id', 'id must be written as a value or a list of values'],
    ['filter={"year":"x"}', 'year', 'year must be an integer'],
    ['filter={"year_gte":null}', 'year_gte', 'year_gte must be written as a value, not null'],
    ['filter={"owner":"ann"}', 'owner', 'Unknown filter "owner"'],
    ['filter={"__proto__":1}', '__proto__', 'Unknown filter "__proto__"'],
    [
      `filter=${'{"a":'.repeat(20)}1${'}'.repeat(20)}`,
      'filter',
      'filter exceeds the limit of 16 levels of expression depth',
    ],
    ['range=[0]', 'range', 'range must be written as JSON such as [0,24]'],
    ['range=[0,100]', 'range', 'range must give a page of 1 to 100 rows, not 101'],
    ['range=[3,2]', 'range', 'range must give a page of 1 to 100 rows, not 0'],
    ['sort=["id","UP"]', 'sort', 'Invalid sort direction "UP": use asc or desc'],
  ])('refuses %s with a message for the field', async (query, property, message) => {
    const { status, body } = await server.get(`/books?${query}`);
    expect([status, Object.entries(body.errors)]).toEqual([422, [[property, message]]]);
  });

  it.each([
    ['range=[0,24]', 'books 0-4/5'],
    ['range=[2,3]', 'books 2-3/5'],
    ['range=[10,19]', 'books */5'],
    ['filter={"id":9}', 'books */0'],
  ])('tells the rows of %s in Content-Range', async (query, range) => {
    const { headers } = await server.get(`/books?${query}`, { range: 'books=0-24' });
    expect(headers.get('content-range')).toBe(range);
    expect(headers.get('access-control-expose-headers')).toContain('Content-Range');
  });

  it('embeds relations in a bare array, and links by range', async () => {
    const response = await server.get('/books?range=[0,0]&embed=["author"]&fields=id');
    expect(response.body).toEqual([{ id: 1, author: { id: 1, name: 'Ann Lee' } }]);
    expect(decodeURIComponent(linkOf(response, 'next')!)).toBe('/books?embed=["author"]&fields=id&range=[1,1]');
  });
});

it('reads a JSON number without rounding it', async () => {
  class RowDto {
    @ApiField({ id: true, type: 'bigint' }) @ApiFilter() id!: string;
  }
  const rows = fromArray([{ id: '9007199254740992' }, { id: '9007199254740993' }]);
  const page = await rows.list(ListQuery.parse(RowDto, 'filter={"id":9007199254740993}', { syntax }));
  expect(page.data).toEqual([{ id: '9007199254740993' }]);
});
