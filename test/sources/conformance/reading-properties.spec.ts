import fc from 'fast-check';
import { fromArray, ListQuery } from 'nestjs-apivalk';
import { runs, seed } from '../../support/random';
import { formats } from './library/dtos';
import { book, linked, type Rows } from './library/rows';
import { everySource, useLibrary } from './library/sources';
import { BookDto } from './reading/dtos';

// Few values, so that counts tie and filters hit.
const orNull = <T>(values: fc.Arbitrary<T>) => fc.option(values, { freq: 4 });
const small = fc.integer({ min: 1, max: 4 });
const name = fc.constantFrom('a', 'A', 'b', 'é', 'a ', '');
const text = fc.string({ unit: fc.constantFrom(...'eEéÈaÅøoЙиά %_.', 'e\u0301', '\u0308', '🐈'), maxLength: 3 });

function generateRows(): Rows {
  const sample = <T>(values: fc.Arbitrary<T>, numRuns: number) => fc.sample(values, { seed, numRuns });
  const values = fc.record({
    title: name,
    blurb: orNull(text),
    year: small,
    price: orNull(fc.constantFrom('-0.10', '9.00', '10.00')),
    weight: orNull(fc.constantFrom(-1.5, 0.1, 1e10)),
    available: fc.boolean(),
    publishedOn: orNull(fc.constantFrom('1969-12-31', '2024-02-29')),
    format: fc.constantFrom(...formats),
    meta: orNull(fc.record({ pages: fc.oneof(small, name), language: fc.oneof(text, small) }, { requiredKeys: [] })),
    authorId: orNull(small),
  });
  const books = sample(values, 30).map((each, at) => book(at + 1, each));
  const perBook = <T>(choices: fc.Arbitrary<T[]>, make: (bookId: number, choice: T) => object) =>
    sample(choices, books.length).flatMap((chosen, at) => chosen.map((choice) => make(at + 1, choice)));
  const reviewed = fc.uniqueArray(fc.tuple(fc.constantFrom('x', 'y', 'z'), orNull(small)), {
    selector: ([critic]) => critic,
  });
  const review: any[] = perBook(reviewed, (bookId, [critic, stars]) => ({ bookId, critic, stars }));
  return {
    author: sample(fc.record({ name: text, country: orNull(name) }), 4).map((each, at) => ({
      id: at + 1,
      ...each,
      mentorId: at || null,
    })),
    book: books,
    tag: sample(name, 5).map((each, at) => ({ id: at + 1, name: each })),
    tagging: perBook(fc.subarray([1, 2, 3, 4, 5]), (bookId, tagId) => ({ bookId, tagId })),
    review,
    reply: sample(fc.tuple(fc.constantFrom(...review), name), 40).map(([{ bookId, critic }, each], at) => ({
      id: at + 1,
      bookId,
      critic,
      text: each,
    })),
  };
}

const test = (paths: string[], operators: string[], values: fc.Arbitrary<unknown>) =>
  fc
    .tuple(fc.constantFrom(...paths), fc.constantFrom(...operators), values)
    .map(([path, operator, value]) => `${path} ${operator} ${JSON.stringify(value)}`);
const numeric = (...paths: string[]) => test(paths, ['eq', 'ne', 'gt', 'lte'], small);
const expression = (leaf: fc.Arbitrary<string>) =>
  fc.oneof(
    leaf,
    leaf.map((inner) => `not ${inner}`),
    fc.tuple(leaf, fc.constantFrom('and', 'or'), leaf).map((parts) => parts.join(' ')),
  );
const accentless = fc.oneof(
  test(
    ['blurb', 'exact', 'author.loose', 'meta.language'],
    ['eq', 'ne', 'ieq', 'contains', 'starts_with', 'ends_with', 'word_start'],
    text,
  ),
  test(['pattern'], ['like'], text),
);
const onBooks = expression(
  fc.oneof(
    numeric('year', 'review_count', 'tags.id', 'reviews.stars', 'author.id'),
    test(['format'], ['eq'], fc.constantFrom(...formats)),
    accentless,
  ),
);
const order = (...names: string[]) =>
  fc.array(fc.constantFrom(...names.flatMap((each) => [each, `-${each}`])), { minLength: 1, maxLength: 2 }).map(String);
const refinement = (path: string, filter: fc.Arbitrary<string>, sorts: fc.Arbitrary<string>) => ({
  [`${path}[filter]`]: filter,
  [`${path}[order_by]`]: sorts,
  [`${path}[limit]`]: fc.constantFrom(1, 2),
});
const facets = fc.subarray(
  [
    ...[
      'title',
      'year',
      'price',
      'weight',
      'available',
      'published_on',
      'code',
      'serial',
      'format',
      'meta.pages',
      'meta.language',
    ],
    ...['review_count', 'origin', 'tag_names', 'author.name', 'author.mentor.country', 'author.books.year'],
    ...['tags.id', 'tags.name', 'tags.books.format', 'reviews.stars', 'reviews.replies.text'],
  ],
  { minLength: 1, maxLength: 4 },
);
const bookOrder = order('year', 'price', 'format', 'review_count', 'author.id');

const rows = generateRows();
const reference = fromArray(linked(rows).book!);
const parse = (parameters: Record<string, any>, options?: object) =>
  ListQuery.parse(BookDto, new URLSearchParams({ fields: 'id', limit: '100', ...parameters }).toString(), options);

describe.each(everySource)('reading more from the %s source on %s', (kind, engine) => {
  const library = useLibrary(kind, engine, rows);
  const agrees = async (query: ListQuery<any>) =>
    expect((await library.source().list(query)).toJSON()).toEqual((await reference.list(query)).toJSON());

  it("counts for each value the rows that choosing it gives, in place of the field's own filters", async () => {
    const property = fc.asyncProperty(
      fc.constantFrom('year', 'tags.id'),
      small,
      accentless,
      async (facet, chosen, filter) => {
        const list = (value: unknown, more = {}) => library.source().list(parse({ filter, [facet]: value, ...more }));
        for (const { value, count } of (await list(chosen, { facets: facet })).facets![facet]!)
          expect((await list(value)).total).toBe(count);
      },
    );
    await fc.assert(property, { seed, numRuns: 10 * runs });
  });

  if (kind === 'array') return;

  it('counts facets as the array source does', async () => {
    const request = fc.record({ facets, filter: onBooks, year: small, 'tags.id': small }, { requiredKeys: ['facets'] });
    const property = fc.asyncProperty(request, fc.constantFrom(1, 3, 100), (parameters, facetValues) =>
      agrees(parse(parameters, { limits: { facetValues } })),
    );
    await fc.assert(property, { seed, numRuns: 60 * runs });
  });

  it('refines includes as the array source does', async () => {
    const request = fc.record(
      {
        ...refinement('tags', expression(numeric('id', 'books.year')), order('id')),
        ...refinement('tags.books', onBooks, bookOrder),
        ...refinement('reviews', expression(numeric('stars', 'replies.id')), order('stars', 'critic')),
        ...refinement('reviews.replies', expression(numeric('id')), order('id')),
        ...refinement('author.two_books', onBooks, bookOrder),
      },
      { requiredKeys: [] },
    );
    const fields = 'id,tags.id,tags.books.id,reviews.critic,reviews.replies.id,author.two_books.id';
    const property = fc.asyncProperty(request, (parameters) => agrees(parse({ ...parameters, fields, limit: 12 })));
    await fc.assert(property, { seed, numRuns: 40 * runs });
  });

  it('ignores accents as the array source does', async () => {
    const request = fc.oneof(fc.record({ filter: expression(accentless) }), fc.record({ search: text }));
    await fc.assert(
      fc.asyncProperty(request, (parameters) => agrees(parse(parameters))),
      { seed, numRuns: 100 * runs },
    );
  });
});
