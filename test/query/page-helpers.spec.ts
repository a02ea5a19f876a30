import fc from 'fast-check';
import { ApiField, ApiFilter, fromArray, ListQuery, Sortable, type ListQueryOptions } from 'nestjs-apivalk';

class PetDto {
  @ApiField({ type: 'integer' }) @Sortable() id!: number;
  @ApiFilter() @Sortable({ default: 'asc' }) name!: string;
}

const pets = (length: number) => Array.from({ length }, (_, id) => ({ id, name: `Pet ${id}` }));

const pageOf = (query: string, options: ListQueryOptions<PetDto> = {}, rows = 100) =>
  fromArray(pets(rows)).list(ListQuery.parse(PetDto, `/pets?${query}`, { defaultLimit: 10, ...options }));

describe("a page's neighbours", () => {
  it.each([
    [1, undefined, 2],
    [5, 4, 6],
    [10, 9, undefined],
    [40, 10, undefined],
  ])('of page %i are %s and %s', async (page, previousPage, nextPage) => {
    const found = await pageOf(`page=${page}`);
    expect([found.previousPage, found.nextPage, found.lastPage]).toEqual([previousPage, nextPage, 10]);
  });

  it('do not exist for an empty list, which has one page', async () => {
    const page = await pageOf('', {}, 0);
    expect([page.previousPage, page.nextPage, page.lastPage, page.pageList()]).toEqual([undefined, undefined, 1, [1]]);
  });

  it('have links', async () => {
    expect((await pageOf('name[ne]=x&page=5')).links).toEqual({
      first: '/pets?name[ne]=x&page=1',
      prev: '/pets?name[ne]=x&page=4',
      next: '/pets?name[ne]=x&page=6',
      last: '/pets?name[ne]=x&page=10',
    });
  });
});

describe('pageList', () => {
  it.each([
    [1, [1, 2, 3, 4, 5, null, 10]],
    [4, [1, 2, 3, 4, 5, null, 10]],
    [5, [1, null, 4, 5, 6, null, 10]],
    [7, [1, null, 6, 7, 8, 9, 10]],
    [40, [1, null, 6, 7, 8, 9, 10]],
  ])('collapses around page %i', async (page, list) => {
    expect((await pageOf(`page=${page}`)).pageList()).toEqual(list);
  });

  it('ends at the next page when nothing is counted', async () => {
    expect((await pageOf('page=3', { count: 'none' })).pageList()).toEqual([1, 2, 3, 4]);
  });

  it('always shows the first, current and last page, and has a gap only for two pages or more', async () => {
    const places = fc
      .integer({ min: 1, max: 40 })
      .chain((max) => fc.tuple(fc.constant(max), fc.integer({ min: 1, max })));
    await fc.assert(
      fc.asyncProperty(places, fc.integer({ min: 5, max: 12 }), async ([last, current], size) => {
        const list = (await pageOf(`limit=1&page=${current}`, {}, last)).pageList(size);
        expect(list).toHaveLength(Math.min(size, last));
        expect([list[0], list.includes(current), list.at(-1)]).toEqual([1, true, last]);
        list.slice(1).forEach((page, at) => {
          if (page === null) expect(list[at + 2]! - list[at]!).toBeGreaterThan(2);
          else if (list[at] !== null) expect(page).toBe(list[at]! + 1);
        });
      }),
      { seed: 7, numRuns: 300 },
    );
  });
});

describe("a page's URLs", () => {
  it('keep the other parameters as they were written', async () => {
    const page = await pageOf('name[ne]=a%26b&tab=x+y&page=2&limit=5&order_by=id');
    expect(page.pageUrl(7)).toBe('/pets?name[ne]=a%26b&tab=x+y&limit=5&order_by=id&page=7');
    expect(page.sortUrl('name', 'desc')).toBe('/pets?name[ne]=a%26b&tab=x+y&limit=5&order_by=-name');
  });

  it('toggle the first sort, the default one too, and start any other ascending', async () => {
    const byDefault = await pageOf('');
    expect([byDefault.sortDirection('name'), byDefault.toggleSortUrl('name')]).toEqual(['asc', '/pets?order_by=-name']);
    const page = await pageOf('order_by=-name,id');
    expect([page.sortDirection('name'), page.toggleSortUrl('name')]).toEqual(['desc', '/pets?order_by=name']);
    expect([page.sortDirection('id'), page.toggleSortUrl('id')]).toEqual([undefined, '/pets?order_by=id']);
  });

  it('use renamed parameters and offsets', async () => {
    const page = await pageOf('skip=10', { strategy: 'offset', parameters: { offset: 'skip', order_by: 'sort' } });
    expect([page.page, page.pageUrl(4), page.sortUrl('id')]).toEqual([2, '/pets?skip=30', '/pets?sort=id']);
  });

  it('drop the cursor with the order that it was made for', async () => {
    const { nextCursor } = await pageOf('', { strategy: 'cursor' });
    expect((await pageOf(`cursor=${nextCursor}`, { strategy: 'cursor' })).sortUrl('id')).toBe('/pets?order_by=id');
  });

  it('hold no quote or angle bracket', async () => {
    expect((await pageOf(`tab="'<b>`)).pageUrl(2)).toBe('/pets?tab=%22%27%3Cb%3E&page=2');
  });
});
