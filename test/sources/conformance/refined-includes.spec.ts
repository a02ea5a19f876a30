import { ListQuery } from 'nestjs-apivalk';
import { shelf } from './library/rows';
import { everySource, useLibrary } from './library/sources';
import { AuthorDto, BookDto, readerOf, ScopedBookDto, TagDto } from './reading/dtos';

const each = (rows: readonly any[], relation: string, field = 'id') =>
  rows.map((row) => row[relation].map((child) => child[field]).join(''));

describe.each(everySource)('refined includes of the %s source on %s', (kind, engine) => {
  const library = useLibrary(kind, engine, shelf);

  it.each<[string, string[]]>([
    ['tags[filter]=name ne a', ['bc', '', 'b', '', 'd']],
    ['tags[order_by]=-name', ['cba', 'a', 'b', '', 'd']],
    ['tags[limit]=2', ['ab', 'a', 'b', '', 'd']],
    ['tags[filter]=name ne c&tags[order_by]=-name&tags[limit]=1', ['b', 'a', 'b', '', 'd']],
    ['tags[filter]=id gt 1&tags[filter]=id lt 4', ['bc', '', 'b', '', '']],
    ['tags[filter]=books any (format eq audio) or name eq d', ['a', 'a', '', '', 'd']],
    ['tags[filter]=name eq c&tags.name=a', ['c', '']],
  ])('gives each parent its own children for %s', async (url, expected) => {
    expect(each((await library.list(`include=tags&${url}`, BookDto)).data, 'tags', 'name')).toEqual(expected);
  });

  it("keeps the children's default order, and filters by fields that are not sent", async () => {
    const { data, total } = await library.list('fields=reviews.stars&reviews[filter]=critic ne x', BookDto);
    expect(each(data, 'reviews', 'stars')).toEqual(['52', '4', '', '', '']);
    expect(data[1]).toEqual({ reviews: [{ stars: 4 }] });
    expect(total).toBe(5);
  });

  it("filters and sorts before the relation's own limit", async () => {
    const rows = { ...shelf, book: shelf.book.map((book) => ({ ...book, authorId: 1 })) };
    await library.fill(rows);
    const { data } = await library.list(
      'id=1&include=two_books&two_books[filter]=id lt 5&two_books[order_by]=-id',
      AuthorDto,
      'author',
    );
    await library.fill(shelf);
    expect(each(data, 'two_books')).toEqual(['43']);
  });

  it('sorts children by a to-one relation and by a count', async () => {
    const sorted = async (order: string) =>
      each((await library.list(`id=2&include=books&books[order_by]=${order}`, TagDto, 'tag')).data, 'books');
    expect(await sorted('-author.name')).toEqual(['31']);
    expect(await sorted('-review_count')).toEqual(['13']);
  });

  it('refines each level of a nested path apart', async () => {
    const url =
      'id=1&include=author.books.tags,tags&author.books[order_by]=-id&author.books.tags[filter]=name ne a&tags[limit]=1';
    const { data } = await library.list(url, BookDto);
    expect(each(data, 'tags', 'name')).toEqual(['a']);
    expect(each(data[0].author.books, 'tags', 'name')).toEqual(['', 'bc']);
  });

  it('does not reuse the refinement of an earlier request', async () => {
    const found: string[] = [];
    for (const url of [
      '&tags[limit]=1',
      '&tags[limit]=2',
      '&tags[order_by]=-id',
      '&tags[filter]=id eq 2',
      '&tags[filter]=id eq 3',
      '',
    ])
      found.push(...each((await library.list(`id=1&include=tags${url}`, BookDto)).data, 'tags'));
    expect(found).toEqual(['1', '12', '321', '2', '3', '123']);
  });

  it("cannot reach children outside the caller's scope", async () => {
    const url = 'include=tags&tags[filter]=name eq a or name ne a&tags[limit]=1';
    expect(each((await library.list(url, ScopedBookDto, 'book', readerOf(2001))).data, 'tags', 'name')).toEqual([
      'b',
      '',
      'b',
    ]);
  });

  it("joins what code asks with the client's refinement", async () => {
    const tagsOf = async (url: string, options: object) =>
      each(
        (await library.source().list(ListQuery.parse(BookDto, `id=1&${url}`).refine('tags', options))).data,
        'tags',
        'name',
      );
    expect(await tagsOf('', { where: { name: { ne: 'b' } }, orderBy: ['-name'] })).toEqual(['ca']);
    expect(await tagsOf('include=tags&tags[filter]=id eq 1 or id eq 2', { where: { id: { gt: 1 } } })).toEqual(['b']);
    expect(await tagsOf('include=tags&tags[order_by]=-id&tags[limit]=3', { limit: 2 })).toEqual(['cb']);
    expect(await tagsOf('include=tags&tags[order_by]=-id&tags[limit]=1', { orderBy: ['id'], limit: 2 })).toEqual(['a']);
  });

  it('counts only the chosen children against the limit on included rows', async () => {
    const list = (url: string) => library.list(url, BookDto, 'book', { limits: { includedRows: 4 } });
    await expect(list('fields=tags.id')).rejects.toMatchObject({ status: 422 });
    expect(each((await list('fields=tags.id&tags[limit]=1')).data, 'tags')).toEqual(['1', '1', '2', '', '4']);
  });

  if (kind !== 'array') {
    it('takes no more statements than the same includes unrefined', async () => {
      const url = 'include=tags,reviews.replies';
      const refinements = 'tags[filter]=id gt 0&tags[limit]=2&reviews[order_by]=-critic&reviews.replies[limit]=1';
      const plain = await library.sent(() => library.list(url, BookDto));
      expect(await library.sent(() => library.list(`${url}&${refinements}`, BookDto))).toHaveLength(plain.length);
    });
  }
});
