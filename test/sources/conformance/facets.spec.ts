import { ListQuery } from 'nestjs-apivalk';
import { shelf } from './library/rows';
import { everySource, useLibrary } from './library/sources';
import { BookDto, readerOf, ScopedBookDto } from './reading/dtos';

const brief = (facets: any) =>
  Object.fromEntries(
    Object.entries<any[]>(facets).map(([name, values]) => [
      name,
      values.map(({ value, count }) => `${value}:${count}`).join(' '),
    ]),
  );

describe.each(everySource)('facets of the %s source on %s', (kind, engine) => {
  const library = useLibrary(kind, engine, shelf);
  const facetsOf = async (query: ListQuery<any>) => brief((await library.source().list(query)).facets);

  it.each<[string, string]>([
    ['facets=year', '2001:3 2010:1 2020:1'],
    ['facets=format', 'paper:3 audio:1 ebook:1'],
    ['facets=meta.language', 'null:4 nb:1'],
    ['facets=review_count', '0:2 1:2 2:1'],
    ['facets=author.name', 'Ann:2 Bo:2 null:1'],
    ['facets=writer', 'Ann:2 Bo:2 null:1'],
    ['facets=origin', 'null:3 NO:2'],
    ['facets=tags.name', 'a:2 b:2 c:1 d:1'],
    ['facets=tag_names', 'a:2 b:2 c:1 d:1'],
    ['facets=reviews.critic', 'daily:3 weekly:1'],
    ['facets=author.books.year', '2001:4 2020:2'],
    ['facets=year&limit=1&page=9', '2001:3 2010:1 2020:1'],
    ['facets=year&search=red', '2001:1 2010:1'],
    ['facets=year&id=9', ''],
  ])('counts %s as %s', async (url, expected) => {
    expect(Object.values(await facetsOf(ListQuery.parse(BookDto, url)))).toEqual([expected]);
  });

  it.each<[string, string]>([
    ['facets=year&year=2010', '2001:3 2010:1 2020:1'],
    ['facets=year&year[not]=2010&since=2015', '2001:3 2010:1 2020:1'],
    ['facets=year&filter=year eq 2010 and format eq paper', '2001:2 2020:1'],
    ['facets=year&filter=year eq 2010 or year eq 2020', '2010:1 2020:1'],
    ['facets=author.name&author.name=Bo&author.country=NO', 'Ann:2'],
    ['facets=author.name&writer=Bo', 'Ann:2 Bo:2 null:1'],
    ['facets=origin&author.country=NO', 'null:3 NO:2'],
    ['facets=tags.name&tag_names[has]=d', 'a:2 b:2 c:1 d:1'],
    ['facets=tags.name&tags.id=3', 'a:1 b:1 c:1'],
  ])('leaves out only the plain filters on its own field in %s', async (url, expected) => {
    expect(Object.values(await facetsOf(ListQuery.parse(BookDto, url)))).toEqual([expected]);
  });

  it("applies each facet's filter to the other facets and to the rows", async () => {
    const page = await library.list('year=2001&format=paper&facets=year,format', BookDto);
    expect(page.data.map(({ id }) => id)).toEqual([1, 3]);
    expect(brief(page.facets)).toEqual({ year: '2001:2 2020:1', format: 'paper:2 audio:1' });
  });

  it('gives values the types that they have in rows', async () => {
    const names = ['year', 'price', 'weight', 'available', 'published_on', 'code', 'serial'];
    const { data, facets } = await library.list(`id=1&facets=${names.join()}`, BookDto);
    expect(facets).toEqual(Object.fromEntries(names.map((name) => [name, [{ value: data[0][name], count: 1 }]])));
  });

  it('keeps what code has added, even on the same field', async () => {
    const query = ListQuery.parse(BookDto, 'year=2001').withFacets('year');
    expect(await facetsOf(query.where({ year: { lt: 2020 } }))).toEqual({ year: '2001:3 2010:1' });
    expect(await facetsOf(query.filter('since', 2010))).toEqual({ year: '2010:1 2020:1' });
    expect(await facetsOf(query.where({ year: { in: [] } }))).toEqual({ year: '' });
  });

  it('counts only rows and related rows in the scope of the caller', async () => {
    const query = ListQuery.parse(ScopedBookDto, 'year=2020&facets=year,author.name,tags.name', readerOf(2001));
    expect(await facetsOf(query)).toEqual({ year: '2001:3', 'author.name': '', 'tags.name': '' });
    const all = ListQuery.parse(ScopedBookDto, 'facets=author.name,tags.name', readerOf(2001));
    expect(await facetsOf(all)).toEqual({ 'author.name': 'Ann:2 null:1', 'tags.name': 'b:2 c:1' });
  });

  it.each([
    [2, '2001:3 2010:1'],
    [Infinity, '2001:3 2010:1 2020:1'],
  ])('keeps the %s most frequent values', async (facetValues, year) => {
    expect(await facetsOf(ListQuery.parse(BookDto, 'facets=year', { limits: { facetValues } }))).toEqual({ year });
  });

  it('counts all the rows on every page of a cursor list', async () => {
    const first = await library.list('facets=year&limit=2', BookDto, 'book', { strategy: 'cursor' });
    const next = await library.list(first.links.next!, BookDto, 'book', { strategy: 'cursor' });
    expect(brief(next.facets)).toEqual({ year: '2001:3 2010:1 2020:1' });
  });

  if (kind !== 'array') {
    it('takes one more statement for any number of facets', async () => {
      const url = 'year=2001&tags.name=a';
      const plain = await library.sent(() => library.list(url, BookDto));
      const counted = await library.sent(() =>
        library.list(`${url}&facets=year,format,author.name,tags.name`, BookDto),
      );
      expect(counted).toHaveLength(plain.length + 1);
    });

    it('counts under lists that are too long to repeat, or refuses them', async () => {
      const lists = `&filter=id in (${Array.from({ length: 1000 }, (_, at) => at).join()})`.repeat(8);
      const url = `facets=year,format,title,price,weight,available,code,serial,origin,writer${lists}`;
      const outcome = await library.list(url, BookDto).then(
        ({ facets }) => brief(facets).year,
        ({ status }) => status,
      );
      expect(['2001:3 2010:1 2020:1', 422]).toContain(outcome);
    });

    it('takes none in batches', async () => {
      const source: any = library.source();
      const query = ListQuery.for(BookDto);
      const work = (asked: ListQuery<any>) => async () => {
        for await (const page of source.pages(asked)) expect(page.facets).toBeUndefined();
      };
      expect(await library.sent(work(query.withFacets('year')))).toEqual(await library.sent(work(query)));
    });
  }
});
