import {
  ApiField,
  ApiFilter,
  DeclarationError,
  fromArray,
  ListQuery,
  optional,
  Page,
  RowScope,
  Searchable,
  Sortable,
  sql,
} from 'nestjs-apivalk';
import { BookDto } from '../sources/conformance/library/dtos';
import { linked, shelf } from '../sources/conformance/library/rows';
import { faultsOf } from '../support/faults';

const books = fromArray(linked(shelf).book!);
const all = ListQuery.for(BookDto);
const ids = async (query: ListQuery<any>, source = books) => (await source.list(query)).data.map(({ id }) => id);
const as = (claims: object) => ({
  context: { identity: { id: '1', scheme: 'test', scopes: [], permissions: [], claims } },
});

describe('where', () => {
  it.each<[any, number[]]>([
    [{ year: 2001, or: [{ title: { contains: 'blue' } }, { reviews: { any: { stars: { gt: 4 } } } }] }, [1, 3]],
    [{ price: null }, [3, 4]],
    [{ price: { ne: null } }, [1, 2, 5]],
    [{ price: { not: { gt: 0 } } }, [1, 3, 4]],
    [{ not: { year: 2001 } }, [4, 5]],
    [{ id: { in: [] } }, []],
    [{ id: { nin: [] } }, [1, 2, 3, 4, 5]],
    [{ or: [] }, []],
    [{ author_id: 2 }, [3, 5]],
    [{ author: null }, [4]],
    [{ author: { name: { ne: 'Ann' } } }, [3, 4, 5]],
    [{ author: { country: null } }, [3, 4, 5]],
    [{ author: { mentor: { or: [{ name: 'Ann' }] } } }, [3, 5]],
    [{ tags: { none: {} } }, [4]],
    [{ tags: { all: { name: 'a' } } }, [2, 4]],
    [{ meta: { pages: { gt: 10 }, print: { colour: true } } }, [2]],
    [{ labels: { has: 'new' } }, [1]],
    [{ added_at: new Date('2024-03-31T00:30:00Z'), serial: 9007199254740993n }, [1]],
    [{ cover: Buffer.from([0, 251, 255]) }, [2]],
    [
      {
        title: optional(''),
        id: { in: optional([]) },
        year: { gt: optional(undefined) },
        or: [{ id: optional(null) }],
      },
      [1, 2, 3, 4, 5],
    ],
    [{ or: [{ title: optional('') }, { id: 2 }] }, [2]],
    [{ price: optional(0), available: optional(true) }, [1]],
    [{ available: optional(false) }, [3]],
  ])('reads %p', async (where, expected) => {
    expect(await ids(all.where(where))).toEqual(expected);
  });

  it.each<[any, RegExp]>([
    [{ title: undefined }, /BookDto\.title: .*undefined.*optional\(\)/],
    [{ title: { eq: undefined } }, /undefined/],
    [{ id: { in: [1, undefined] } }, /undefined/],
    [{ or: [undefined] }, /undefined/],
    [{ author: { name: undefined } }, /undefined/],
    [{ tags: { any: undefined } }, /undefined/],
    [undefined, /undefined/],
    [{ titel: 'x' }, /BookDto\.titel: .*no such field/],
    [{ year: { contains: 'x' } }, /"contains" is no operator/],
    [{ year: { between: [1] } }, /two values/],
    [{ tags: { name: 'a' } }, /Use any, all, none or null/],
  ])('refuses %p as a mistake in the code', (where, message) => {
    expect(() => all.where(where)).toThrow(DeclarationError);
    expect(() => all.where(where)).toThrow(message);
  });

  it('answers 422 to a bad value that a handler passed on', () => {
    expect(faultsOf(() => all.where({ code: 'not-a-uuid' }))).toMatchObject([
      { property: 'code', code: 'invalid_type' },
    ]);
  });

  it('leaves the query that it was called on as it was', async () => {
    all.where({ id: 1 }).orderBy('-id').paginate({ limit: 1 }).fields('title');
    expect(await ids(all)).toEqual([1, 2, 3, 4, 5]);
  });

  it('says how to run raw SQL on an array', async () => {
    await expect(books.list(all.where(sql`1 = 1`))).rejects.toThrow('.inMemory(');
  });

  it('refuses SQL that did not come through the tag, or that binds undefined', () => {
    expect(() => (sql as any)('1 = 1')).toThrow('template tag');
    expect(() => sql`id = ${undefined}`).toThrow('undefined');
  });
});

it('lets code choose the order, the page and what rows hold', async () => {
  const page = await books.list(
    all.orderBy('-author_id', 'author.name').fields('id').include('tags').paginate({ page: 2, limit: 1 }),
  );
  expect([page.data, page.total]).toEqual([[{ id: 5, tags: [{ id: 4, name: 'd' }] }], 5]);
  expect(() => all.fields('author_id')).toThrow('no field that is sent out');
  expect(() => all.orderBy('tags.name')).toThrow('to-many');
  expect(faultsOf(() => all.paginate({ limit: NaN }))).toMatchObject([{ property: 'limit' }]);
});

describe('a row scope', () => {
  @RowScope(({ identity }) => ({ year: identity?.claims.year }))
  class YearDto {
    @ApiFilter() id!: number;
    @ApiField({ hidden: true }) year!: number;
  }

  it.each([undefined, null, '', 'abc', { gt: 0 }, [{ gt: 0 }], [[2001]], [2001, null]])(
    'refuses the claim %p with 403',
    async (year) => {
      await expect(ids(ListQuery.for(YearDto, as({ year })))).rejects.toMatchObject({ status: 403 });
    },
  );

  it('refuses a guest with 401, and gives no rows for an empty list', async () => {
    await expect(ids(ListQuery.for(YearDto, { context: {} }))).rejects.toMatchObject({ status: 401 });
    expect(await ids(ListQuery.for(YearDto, as({ year: [] })))).toEqual([]);
  });

  it('needs a context outside a request, or an opt-out by name', async () => {
    await expect(ids(ListQuery.for(YearDto))).rejects.toThrow('Pass { context }, or call unscoped()');
    expect(await ids(ListQuery.for(YearDto).unscoped())).toHaveLength(5);
  });

  it('adds up with that of a parent class', async () => {
    @RowScope(() => ({ id: [3, 4] }))
    class NarrowerDto extends YearDto {}
    expect(await ids(ListQuery.for(NarrowerDto, as({ year: 2001 })))).toEqual([3]);
  });

  it.each([() => ({}), () => undefined, () => RowScope.where({ year: optional(undefined) })])(
    'never opens all rows by accident: %p',
    async (scope) => {
      @RowScope(scope)
      class EmptyDto extends YearDto {}
      await expect(ids(ListQuery.for(EmptyDto, as({ year: 2001 })))).rejects.toMatchObject({ status: 403 });
    },
  );
});

describe('a handler with its own data', () => {
  @ApiFilter({ name: 'near', type: 'number', apply: (target: any[], radius: number) => target.push(radius) })
  class EventDto {
    @ApiFilter() @Sortable() id!: number;
    @ApiField({ from: 'label' }) @ApiFilter() @Searchable() @Sortable({ default: 'desc' }) name!: string;
    @ApiFilter() @ApiFilter({ name: 'until', operators: ['lte'] }) at!: Date;
  }
  const rows = [1, 2, 3].map((id) => ({ id, name: `e${id}`, secret: 'x' }));

  it('reads typed filters, the search, the order and the place', () => {
    const query = ListQuery.parse(
      EventDto,
      'id=1&id=2&name[not][contains]=x&until=2024-01-31&filter=id gt 0 and not at null true&search=a "b c"&page=3&limit=5',
    );
    expect([...query.filters]).toEqual([
      { name: 'id', field: 'id', operator: 'in', value: [1, 2], negated: false },
      { name: 'name', field: 'name', operator: 'contains', value: 'x', negated: true },
      { name: 'until', field: 'at', operator: 'lte', value: new Date('2024-01-31T23:59:59.999Z'), negated: false },
      { name: 'id', field: 'id', operator: 'gt', value: 0, negated: false },
      { name: 'at', field: 'at', operator: 'null', value: true, negated: true },
    ]);
    expect([query.filters.has('at'), query.filters.get('name')!.value, query.filters.all('id').length]).toEqual([
      true,
      'x',
      2,
    ]);
    expect([query.search, query.sorting]).toEqual([['a', 'b c'], [{ field: 'name', direction: 'desc' }]]);
    expect(query.paginator).toEqual({ strategy: 'page', page: 3, limit: 5, offset: 10 });
  });

  it('sees equality with a day as a range', () => {
    const value = [new Date('2024-01-30T23:00:00Z'), new Date('2024-01-31T22:59:59.999Z')];
    expect(ListQuery.parse(EventDto, 'at=2024-01-31', { timezone: 'Europe/Paris' }).filters.get('at')).toMatchObject({
      operator: 'between',
      value,
    });
  });

  it("finds the row scope's values among the filters", () => {
    @RowScope(({ identity }) => ({ id: identity?.claims.id }))
    class OwnDto extends EventDto {}
    expect([...ListQuery.for(OwnDto, as({ id: '7' })).filters]).toMatchObject([
      { field: 'id', operator: 'eq', value: 7 },
    ]);
  });

  it.each([
    [{ total: 3 }, 2, true],
    [{ total: 2 }, 2, false],
    [{}, 3, true],
    [{}, 2, true],
    [{}, 1, false],
    [{ hasMore: false }, 2, false],
  ])('given %p and %i rows for a limit of 2, has more: %p', (known, count, hasMore) => {
    const page = Page.of(ListQuery.parse(EventDto, 'limit=2&fields=name'), rows.slice(0, count), known);
    expect([page.data, page.hasMore]).toEqual([[{ name: 'e1' }, { name: 'e2' }].slice(0, count), hasMore]);
  });

  it('gets back the sort keys of its last row with the next cursor', () => {
    const options = { strategy: 'cursor', defaultLimit: 2 } as const;
    const { nextCursor } = Page.of(ListQuery.for(EventDto, options), rows);
    expect(ListQuery.parse(EventDto, `cursor=${nextCursor}`, options).paginator).toMatchObject({
      position: ['e2', '2'],
      backward: false,
    });
  });

  it.each([
    ['filter=id eq 1 or id eq 2', 'filter'],
    ['name[contains][]=a&name[contains][]=b', 'name'],
  ])('answers 422 rather than ignore %s', (url, property) => {
    expect(faultsOf(() => Page.of(ListQuery.parse(EventDto, url), rows))).toMatchObject([
      { property, code: 'not_supported' },
    ]);
  });

  it('applies callbacks to any target, and a source refuses a query on which they never ran', async () => {
    const query = ListQuery.parse(EventDto, 'near=2.5&id=2');
    const target: number[] = [];
    expect([await ids(query.applyTo(target), fromArray(rows)), target]).toEqual([[2], [2.5]]);
    await expect(ids(query, fromArray(rows))).rejects.toThrow('query.applyTo(target)');
    expect(faultsOf(() => ListQuery.parse(EventDto, 'filter=near eq 1 or id eq 1'))).toMatchObject([
      { code: 'not_supported' },
    ]);
  });
});
