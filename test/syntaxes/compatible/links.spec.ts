import { ApiField, ApiFilter, fromArray, ListQuery, Page } from 'nestjs-apivalk';
import { BookDto, books } from './library';
import { compatible, names } from './syntaxes';

const idsOf = (page: Page<BookDto>) => page.data.map(({ id }) => id);

describe.each(names)('%s', (name) => {
  const [syntax, latest] = compatible[name];

  describe.each(['page', 'offset', 'cursor'] as const)('on a list that pages by %s', (strategy) => {
    // Being strict, it would refuse a link that had a parameter of another syntax.
    const list = (url: string) =>
      fromArray(books).list(ListQuery.parse(BookDto, url, { syntax, strategy, strict: true }));

    it('links to the other pages in its own form', async () => {
      const first = await list(`/books?${latest}`);
      const second = await list(first.links.next!);
      expect([idsOf(first), idsOf(second), second.links.next]).toEqual([[5, 4], [3], undefined]);
      expect(idsOf(await list(second.links.prev!))).toEqual([5, 4]);
      expect(idsOf(await list(second.links.first!))).toEqual([5, 4]);
    });

    it('links to the first page of another order, with the same filters and size', async () => {
      const second = await list((await list(`/books?${latest}`)).links.next!);
      expect(idsOf(await list(second.sortUrl('author.name')))).toEqual([3, 5]);
      expect(idsOf(await list(second.sortUrl('author.name', 'desc')))).toEqual([5, 3]);
    });
  });

  it('shows its filters to a handler with its own data', () => {
    const query = ListQuery.parse(BookDto, latest, { syntax });
    expect([...query.filters]).toMatchObject([{ field: 'year', operator: 'gte', value: 2005 }]);
    expect(idsOf(Page.of(query, books.slice(4) as never))).toEqual([5]);
  });
});

describe('filters named like native parameters', () => {
  class WordDto {
    @ApiField({ id: true }) id!: number;
    @ApiFilter() search!: string;
    @ApiFilter() filter!: string;
  }
  class PageDto {
    @ApiField({ id: true }) id!: number;
    @ApiFilter() page!: number;
  }
  const rows = fromArray([
    { id: 1, search: 'a', filter: 'a', page: 7 },
    { id: 2, search: 'b', filter: 'b', page: 8 },
  ]);

  it('keep their names where the format has no such parameter', async () => {
    const query = ListQuery.parse(WordDto, 'search=b&filter=b', { syntax: compatible.doctrinePaginator[0] });
    expect((await rows.list(query)).data).toMatchObject([{ id: 2 }]);
  });

  it('do not clash in a format that gives filters a prefix', async () => {
    const query = ListQuery.parse(PageDto, 'filter.page=8&page=1', { syntax: compatible.nestjsPaginate[0] });
    expect((await rows.list(query)).data).toMatchObject([{ id: 2 }]);
  });

  it('stop the boot where paging needs the name', () => {
    expect(() => ListQuery.for(PageDto, { syntax: compatible.monter[0] })).toThrow(
      'PageDto.page: the filter is named like',
    );
  });
});

it("lets a filter that allows only ne take SQL's <>", async () => {
  class RowDto {
    @ApiField({ id: true }) id!: number;
    @ApiField({ type: 'string', nullable: true }) @ApiFilter(['ne']) series!: string | null;
  }
  const parse = (query: string) => ListQuery.parse(RowDto, query, { syntax: compatible.apiFilters[0] });
  expect((await fromArray(books).list(parse('filters[series][neq]=Paint'))).data).toMatchObject([{ id: 1 }, { id: 2 }]);
  expect(() => parse('filters[series][eq]=Paint')).toThrow('Validation failed');
});
