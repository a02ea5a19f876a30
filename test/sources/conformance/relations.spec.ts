import { ApiField, ApiFilter, ApiRelation, ListQuery, RowScope, Sortable } from 'nestjs-apivalk';
import { AuthorDto, BookDto, ReplyDto, ReviewDto, TagDto } from './library/dtos';
import { book, noRows, shelf } from './library/rows';
import { everySource, sqlSources, useLibrary } from './library/sources';

@RowScope(({ identity }) => ({ year: identity?.claims.year }))
class ScopedBookDto {
  @ApiFilter() @Sortable() id!: number;
  @ApiField({ hidden: true }) year!: number;
  @ApiRelation(() => ScopedAuthorDto) author?: object;
}

@RowScope(({ identity }) =>
  identity?.claims.admin ? RowScope.all() : RowScope.where({ mentor: { name: { eq: identity?.claims.mentor } } }),
)
class ScopedAuthorDto {
  @ApiFilter() @Sortable() id!: number;
  @ApiFilter() @Sortable() name!: string;
  @ApiRelation(() => ScopedAuthorDto) mentor?: object;
  @ApiRelation(() => [ScopedBookDto]) books?: object[];
}

const as = (claims: object) => ({
  context: { identity: { id: '1', scheme: 'test', scopes: [], permissions: [], claims } },
});

describe.each(everySource)('relations of the %s source on %s', (kind, engine) => {
  const library = useLibrary(kind, engine, shelf);

  it.each<[string, number[]]>([
    ['author.name=Ann', [1, 2]],
    ['author.name[ne]=Ann', [3, 4, 5]],
    ['author.country[null]=true', [3, 4, 5]],
    ['author[null]=true', [4]],
    ['author.mentor.name=Ann', [3, 5]],
    ['author.mentor[null]=true', [1, 2, 4]],
    ['author.books.year=2020', [3, 5]],
    ['tags.name=a', [1, 2]],
    ['tags.name[not]=a', [3, 4, 5]],
    ['tags.name[nin]=a,b', [4, 5]],
    ['tags[null]=true', [4]],
    ['tags.name=a&tags.id=2', [1]],
    ['tags.books.title=Red, Blue', [1, 3]],
    ['reviews.stars[null]=true', [3]],
    ['reviews.replies.text=fair', [2]],
    ['filter=tags any (name eq a and id eq 2)', []],
    ['filter=reviews ALL (stars gte 4)', [2, 4, 5]],
    ['filter=reviews none (stars lt 3 or replies any (text eq fair))', [3, 4, 5]],
    ['filter=author any (not country eq NO)', [3, 5]],
    ['filter=(year gt 2010 or author.name eq "Ann") and not tags.name in (c, d)', [2]],
    ['order_by=-author.name', [5, 3, 2, 1, 4]],
    ['order_by=author.country', [3, 4, 5, 1, 2]],
    ['order_by=author.mentor.name,-id', [5, 3, 4, 2, 1]],
  ])('%s', async (url, expected) => {
    expect(await library.ids(url)).toEqual(expected);
  });

  it('pages parents, not joined rows', async () => {
    const pages = await Promise.all([1, 2, 3].map((page) => library.list(`include=tags,reviews&limit=2&page=${page}`)));
    expect(pages.map(({ data, total }) => [data.map(({ id }) => id), total])).toEqual([
      [[1, 2], 5],
      [[3, 4], 5],
      [[5], 5],
    ]);
  });

  it('does not trim children by a filter on them', async () => {
    const { data } = await library.list('tags.name=a&fields=id,tags.name');
    expect(data).toEqual([
      { id: 1, tags: [{ name: 'a' }, { name: 'b' }, { name: 'c' }] },
      { id: 2, tags: [{ name: 'a' }] },
    ]);
  });

  it('sorts by a field that it does not send, and gives null and [] for what is missing', async () => {
    const { data } = await library.list('fields=id&include=author,tags&order_by=-year&limit=2');
    expect(data).toEqual([
      { id: 5, author: { id: 2, name: 'Bo', country: null }, tags: [{ id: 4, name: 'd' }] },
      { id: 4, author: null, tags: [] },
    ]);
  });

  it("includes nested relations over composite keys, in their DTO's order", async () => {
    const { data } = await library.list('id=1&fields=id,reviews.critic,reviews.replies.text,author.books.id');
    const reviews = [
      { critic: 'weekly', replies: [] },
      { critic: 'daily', replies: [{ text: 'unfair' }] },
    ];
    expect(data).toEqual([{ id: 1, author: { books: [{ id: 1 }, { id: 2 }] }, reviews }]);
    expect((await library.list('review.stars=4&fields=text,review.book_id', ReplyDto, 'reply')).data).toEqual([
      { text: 'fair', review: { book_id: 2 } },
    ]);
    expect(
      (await library.list('fields=stars,replies.id', ReviewDto, 'review')).data.map(({ stars, replies }) => [
        stars,
        replies.length,
      ]),
    ).toEqual([
      [5, 0],
      [4, 1],
      [2, 1],
      [null, 0],
    ]);
  });

  it('follows a many-to-many relation from its other side, and a relation to the same table', async () => {
    expect((await library.list('name=b&fields=books.id', TagDto, 'tag')).data).toEqual([
      { books: [{ id: 1 }, { id: 3 }] },
    ]);
    expect((await library.list('id=3&fields=mentor.mentor.name', AuthorDto, 'author')).data).toEqual([
      { mentor: { mentor: { name: 'Ann' } } },
    ]);
  });

  it('gives code a Date for each property that is declared as one, and clients its text', async () => {
    class DatedBookDto {
      @ApiFilter() id!: number;
      @ApiField() addedAt!: Date;
      @ApiRelation(() => DatedAuthorDto) author?: object;
    }
    class DatedAuthorDto {
      @ApiField() id!: number;
      @ApiRelation(() => [DatedBookDto], { limit: 1 }) books?: object[];
    }
    const rows = (addedAt: unknown) => [{ id: 1, addedAt, author: { id: 1, books: [{ id: 1, addedAt }] } }];
    const page = await library.list('id=1&include=author.books', DatedBookDto);
    expect(JSON.parse(JSON.stringify(page)).data).toEqual(rows('2024-03-31T00:30:00.000Z'));
    expect(page.data).toEqual(rows(new Date('2024-03-31T00:30:00Z')));
  });

  it('caps the children of each parent', async () => {
    const { data } = await library.list('fields=first_book.id', AuthorDto, 'author');
    expect(data).toEqual([{ first_book: [{ id: 1 }] }, { first_book: [{ id: 3 }] }, { first_book: [] }]);
  });

  it('counts every included row against the limit, and none beyond the page', async () => {
    const list = (url: string, includedRows: number) =>
      library.list(url, BookDto, 'book', { limits: { includedRows }, count: 'none' });
    const refusal = { status: 422, issues: [{ property: 'include', code: 'limit_exceeded' }] };
    expect((await list('include=tags&limit=1', 3)).data[0].tags).toHaveLength(3);
    await expect(list('include=tags&limit=2', 3)).rejects.toMatchObject(refusal);
    expect((await list('include=author.books', 8)).data).toHaveLength(5);
    await expect(list('include=author.books', 7)).rejects.toMatchObject(refusal);
  });

  it('counts the values of a derived list against that limit too', async () => {
    class TaggedDto extends BookDto {
      @ApiField({ from: 'tags.name', type: ['string'] }) tag_names!: string[];
    }
    const list = (url: string) => library.list(url, TaggedDto, 'book', { limits: { includedRows: 3 }, count: 'none' });
    expect((await list('limit=1')).data[0].tag_names).toHaveLength(3);
    await expect(list('limit=2')).rejects.toMatchObject({ status: 422, issues: [{ code: 'limit_exceeded' }] });
  });

  describe('under row scopes', () => {
    it('limits the list, its total and its aggregates', async () => {
      const query = ListQuery.parse(ScopedBookDto, 'filter=id gt 0 or id lt 0', as({ year: ['2010', 2020] }));
      expect(await library.source().list(query)).toMatchObject({ data: [{ id: 4 }, { id: 5 }], total: 2 });
      expect(await library.source().aggregate(query, { min: ['id'] })).toEqual({ count: 2, min: { id: 4 } });
    });

    it('limits included children, and filters through them', async () => {
      const list = (url: string) => library.list(url, ScopedAuthorDto, 'author', as({ admin: true, year: 2020 }));
      expect((await list('fields=books.id')).data).toEqual([{ books: [] }, { books: [{ id: 5 }] }, { books: [] }]);
      expect((await list('books.id=1')).data).toEqual([]);
      expect((await list('books[null]=true&fields=id')).data).toEqual([{ id: 1 }, { id: 3 }]);
    });

    it('treats a to-one row out of scope as missing', async () => {
      const list = (url: string) => library.list(url, ScopedBookDto, 'book', as({ mentor: 'Ann', year: 2001 }));
      expect((await list('include=author&order_by=author.name')).data).toEqual([
        { id: 3, author: { id: 2, name: 'Bo' } },
        { id: 1, author: null },
        { id: 2, author: null },
      ]);
      expect((await list('author.name=Ann')).data).toEqual([]);
    });

    it.each(['include=author', 'author.id=1', 'order_by=author.id'])(
      'refuses %s when the related scope lacks its value, even with no rows',
      async (url) => {
        await expect(library.list(url, ScopedBookDto, 'book', as({ year: 1900 }))).rejects.toMatchObject({
          status: 403,
        });
      },
    );
  });
});

describe.each(sqlSources.filter(([kind]) => kind !== 'builder'))(
  'statements of the %s source on %s',
  (kind, engine) => {
    const library = useLibrary(kind, engine, shelf);
    const count = (sql: string, word: string) => sql.split(word).length - 1;

    it('reads a page, its to-one relations and its total in one statement, with each join once', async () => {
      const statements = await library.sent(() =>
        library.list('author.name=Ann&author.id[gt]=0&order_by=author.name&include=author.mentor'),
      );
      expect(statements).toHaveLength(1);
      // The page joins the author and the mentor; the count joins only the author.
      expect(count(statements[0]!, 'JOIN')).toBe(3);
    });

    it('joins nothing that the request does not need, and selects only the fields asked for', async () => {
      const [statement] = await library.sent(() => library.list('fields=title'));
      expect(statement).not.toMatch(/JOIN|price/);
    });

    it('sends no count when counting is off', async () => {
      const statements = await library.sent(() => library.list('page=9', BookDto, 'book', { count: 'none' }));
      expect(statements.join()).not.toContain('COUNT');
    });

    it('sends no more statements for more rows', async () => {
      const url = 'include=tags,reviews.replies,author.books&limit=100';
      const few = await library.sent(() => library.list(url));
      const books = Array.from({ length: 100 }, (_, at) => book(at + 1, { authorId: (at % 3) + 1 }));
      await library.fill({
        ...noRows,
        author: shelf.author,
        book: books,
        review: books.map(({ id }) => ({ bookId: id, critic: 'daily', stars: 1 })),
      });
      expect(await library.sent(() => library.list(url))).toHaveLength(few.length);
      expect(few).toHaveLength(engine === 'postgres' ? 3 : 5);
    });
  },
);
