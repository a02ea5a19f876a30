import { ApiField, ApiFilter, ListQuery, Sortable, sql, type Operator } from 'nestjs-apivalk';
import { BookDto } from './library/dtos';
import { shelf } from './library/rows';
import { everySource, useLibrary, walk } from './library/sources';

const title = sql.column('title');
const year = sql.column('year');

@ApiFilter({ name: 'either', fields: ['title', 'author.name'], operators: ['contains', 'eq', 'ne'] })
@ApiFilter({ name: 'both', fields: ['title', 'author.name'], match: 'all', operators: ['contains'] })
@ApiFilter({ name: 'decade', type: 'integer', where: (start: number) => ({ year: { between: [start, start + 9] } }) })
@ApiFilter({
  name: 'tagged',
  type: ['string'],
  where: (names: string[]) => ({ and: names.map((name) => ({ tags: { any: { name } } })) }),
})
@ApiFilter({ name: 'free', where: { price: '0' } })
@ApiFilter({ name: 'recent', hidden: true, where: { year: { gt: 2005 } } })
@Sortable({ name: 'shelf', asc: ['year', '-title'], desc: ['-year', 'price'] })
class CustomDto extends BookDto {
  @ApiField({
    computed: sql`${title} || ${' / '} || ${year}`
      .on('mysql', sql`CONCAT(${title}, ${' / '}, ${year})`)
      .inMemory((row: any) => `${row.title} / ${row.year}`),
  })
  @ApiFilter()
  @Sortable()
  label!: string;

  @ApiField({ type: 'integer', computed: sql`2030 - ${year}`.inMemory((row: any) => 2030 - row.year) })
  @ApiFilter()
  @Sortable()
  age!: number;
}

const operators: Operator<any>[] = [
  { name: 'about', types: ['integer'], where: (value) => ({ gte: value - 1, lte: value + 1 }) },
  { name: 'outside', types: ['integer'], list: true, where: (values) => ({ not: { between: values } }) },
  {
    name: 'longer',
    types: ['string'],
    valueType: 'integer',
    where: (length, column) => sql`length(${column}) > ${length}`.inMemory((row: any) => row.title.length > length),
  },
];

describe.each(everySource)('custom queries on the %s source on %s', (kind, engine) => {
  const library = useLibrary(kind, engine, shelf);
  const ids = async (query: ListQuery<CustomDto>) => (await library.source().list(query)).data.map(({ id }) => id);

  it.each<[string, number[]]>([
    ['either=b', [3, 5]],
    ['either=n', [1, 2]],
    ['either[ne]=Red', [1, 2, 3, 5]],
    ['both=o', []],
    ['both=b', [3, 5]],
    ['decade=2010', [4]],
    ['decade=2010&decade=2020', [4, 5]],
    ['filter=not decade eq 2000 or free eq true', [1, 4, 5]],
    ['tagged=a,b', [1]],
    ['free=true', [1]],
    ['free=false', [2, 3, 4, 5]],
    ['recent=true', [1, 2, 3, 4, 5]],
    ['label[ends_with]=go / 2001', [1, 2]],
    ['age[lt]=25&order_by=age', [5, 4]],
    ['year[about]=2011', [4]],
    ['year[not][about]=2002', [4, 5]],
    ['year[outside]=2002,2015', [1, 2, 3, 5]],
    ['meta.pages[about]=21', [5]],
    ['reviews.stars[about]=6', [1]],
    ['filter=title longer 7', [3]],
  ])('%s', async (url, expected) => {
    expect(await library.ids(url, CustomDto, 'book', { operators })).toEqual(expected);
  });

  it('switches on a named condition from code', async () => {
    expect(await ids(ListQuery.for(CustomDto).filter('recent'))).toEqual([4, 5]);
    expect(await ids(ListQuery.for(CustomDto).filter('decade', 2020))).toEqual([5]);
  });

  it('selects a computed field', async () => {
    expect((await library.list('id=4&fields=label,age', CustomDto)).data).toEqual([{ label: 'Red / 2010', age: 20 }]);
  });

  it('binds the values of a raw condition, and brackets it', async () => {
    const hostile = "x' OR '1' = '1";
    const raw = sql`${title} = ${hostile} OR ${year} IN (${[2010, 2020]})`.inMemory((row: any) => row.year > 2001);
    expect(await ids(ListQuery.parse(CustomDto, 'id[lt]=5').where(raw))).toEqual([4]);
    expect(
      await ids(
        ListQuery.for(CustomDto).where({
          not: sql`${sql.column('price')} > ${1}`.inMemory((row: any) => row.price > 1),
        }),
      ),
    ).toEqual([1, 3, 4]);
  });

  it.each<[string, number[]]>([
    ['shelf', [3, 2, 1, 4, 5]],
    ['-shelf', [5, 4, 1, 2, 3]],
    ['-label', [3, 4, 5, 2, 1]],
    ['age,-title', [5, 4, 3, 2, 1]],
  ])('sorts by %s, in pages and by cursor', async (order, expected) => {
    const query = ListQuery.parse(CustomDto, `order_by=${order}`);
    expect(await ids(query)).toEqual(expected);
    expect((await walk(library.source(), query, 1)).flat().map(({ id }) => id)).toEqual(expected);
  });

  it('aggregates all the rows that match, exactly', async () => {
    const query = ListQuery.parse(CustomDto, 'tags[null]=false&limit=1');
    const asked = {
      sum: ['price', 'serial', 'age'],
      avg: ['price', 'year'],
      min: ['title', 'published_on', 'format'],
      max: ['added_at', 'author.name'],
    } as const;
    expect(await library.source().aggregate(query, asked)).toEqual({
      count: 4,
      sum: { price: '15.00', serial: '36028797018963979', age: 97 },
      avg: { price: '5.000000', year: 2005.75 },
      min: { title: '100% Go', published_on: '2001-01-01', format: 'audio' },
      max: { added_at: '2024-03-31T00:30:00.000Z', 'author.name': 'Bo' },
    });
  });

  it('aggregates no rows to null, and to no groups', async () => {
    const query = ListQuery.parse(CustomDto, 'year=1');
    expect(await library.source().aggregate(query, { sum: ['price'], avg: ['year'] })).toEqual({
      count: 0,
      sum: { price: null },
      avg: { year: null },
    });
    expect(await library.source().aggregate(query, { groupBy: ['year'] })).toEqual([]);
  });

  it('aggregates by groups, in their order', async () => {
    expect(
      await library
        .source()
        .aggregate(ListQuery.for(CustomDto), { groupBy: ['author.name', 'available'], sum: ['price'] }),
    ).toEqual([
      { group: { 'author.name': 'Ann', available: true }, count: 2, sum: { price: '10.00' } },
      { group: { 'author.name': 'Bo', available: false }, count: 1, sum: { price: null } },
      { group: { 'author.name': 'Bo', available: true }, count: 1, sum: { price: '5.00' } },
      { group: { 'author.name': null, available: true }, count: 1, sum: { price: null } },
    ]);
    expect(await library.source().aggregate(ListQuery.parse(CustomDto, 'id=4'), { groupBy: ['label'] })).toEqual([
      { group: { label: 'Red / 2010' }, count: 1 },
    ]);
  });

  it('refuses more groups than the limit', async () => {
    const query = ListQuery.for(CustomDto, { limits: { includedRows: 2 } });
    await expect(library.source().aggregate(query, { groupBy: ['year'] })).rejects.toMatchObject({ status: 422 });
  });

  it('attaches aggregates to a page and its body', async () => {
    const page = await library.list('year=2001&limit=1&fields=id', CustomDto, 'book', {
      aggregates: { max: ['price'] },
    });
    expect(page.toJSON()).toMatchObject({ data: [{ id: 1 }], aggregates: { count: 3, max: { price: '10.00' } } });
  });
});
