import { ApiField, ApiFilter, ApiRelation, fromArray, ListQuery, Sortable } from 'nestjs-apivalk';
import { books, rowsOf } from './library';
import { compatible, names } from './syntaxes';

class ReviewDto {
  @ApiField({ type: 'integer' }) @Sortable() id!: number;
}

class BookDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField({ type: 'integer' })
  @ApiFilter()
  @ApiFilter({ name: 'since', operators: ['gte'] })
  @Sortable()
  year!: number;
  @ApiFilter({ facet: true }) state!: string;
  @ApiRelation(() => [ReviewDto], { refine: true, include: 'always' }) reviews?: ReviewDto[];
}

class ReportDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField({ type: 'integer' }) @ApiFilter({ required: true }) @Sortable() year!: number;
}

describe.each(names)('%s', (name) => {
  const [syntax, latest] = compatible[name];
  const list = (text: string) => fromArray(books).list(ListQuery.parse(BookDto, text, { syntax }));

  if (name === 'reactAdmin' || name === 'refine') {
    it('refuses facets, for which a bare array has no place', () => {
      expect(() => ListQuery.parse(BookDto, 'facets=state', { syntax })).toThrow('Validation failed');
    });
  } else {
    it('sends facets beside the rows', async () => {
      const state = ['new', 'rare', 'used'].map((value) => ({ value, count: 1 }));
      expect((await list(`${latest}&facets=state`)).toJSON()).toMatchObject({ facets: { state } });
    });
  }

  it('refines included children, also on the next page', async () => {
    const first = await list(`/books?${latest}&reviews[order_by]=-id&reviews[limit]=1`);
    const next = (first.toJSON() as any).links?.next ?? first.links.next;
    expect(rowsOf((await list(next)).toJSON())).toMatchObject([{ id: 3, reviews: [{ id: 5 }] }]);
  });

  it('asks for a required filter', () => {
    expect(() => ListQuery.parse(ReportDto, '', { syntax })).toThrow('Validation failed');
    const text = latest.replace('since=', 'year[gte]=');
    expect([...ListQuery.parse(ReportDto, text, { syntax }).filters]).toMatchObject([{ field: 'year', value: 2005 }]);
  });
});

describe("a sort's own direction", () => {
  class DatedDto {
    @ApiField({ type: 'integer' }) id!: number;
    @ApiField({ type: 'integer' }) @Sortable({ direction: 'desc' }) year!: number;
  }

  it.each([
    ['filterManager', 'order_by=year'],
    ['monter', 'order=year'],
    ['doctrinePaginator', 'order=year'],
    ['nestjsPaginate', 'sortBy=year'],
    ['refine', '_sort=year'],
  ] as const)('applies in %s to %s', (name, text) => {
    const { sorting } = ListQuery.parse(DatedDto, text, { syntax: compatible[name][0] });
    expect(sorting).toEqual([{ field: 'year', direction: 'desc' }]);
  });

  it.each(names)('gives way to the direction in a link of %s', async (name) => {
    const parse = (text: string) => ListQuery.parse(DatedDto, text, { syntax: compatible[name][0] });
    const url = (await fromArray(books).list(parse('/books?'))).sortUrl('year', 'asc');
    expect(parse(url).sorting).toEqual([{ field: 'year', direction: 'asc' }]);
  });
});
