import fc from 'fast-check';
import { formats } from './dtos';
import { book, type Rows } from './rows';

export const seed = Number(process.env.SEED ?? 20261220);
export const runs = Number(process.env.RUNS ?? 1);

// Few values, so that rows tie and filters hit.
const orNull = <T>(values: fc.Arbitrary<T>) => fc.option(values, { freq: 4 });
const text = fc.string({ unit: fc.constantFrom(...'aAbéÉei%_\\ ,"*[.', '🐈', 'ｚ'), maxLength: 3 });
const small = fc.integer({ min: -1, max: 4 });
const decimal = fc.constantFrom('-0.10', '0.00', '0.10', '0.99', '9.00', '10.00');
const weight = fc.constantFrom(-1.5, 0, 0.1, 1.1, 1e10);
const day = fc.constantFrom('1969-12-31', '2024-02-29', '2024-03-01');
const instant = fc
  .tuple(day, fc.constantFrom('00:00:00.000000', '00:00:00.000001', '00:00:00.001000', '23:59:59.999999'))
  .map(([date, time]) => `${date}T${time}Z`);
const serial = small.map((offset) => String(2n ** 63n - 10n + BigInt(offset)));
const meta = fc.record(
  {
    pages: fc.oneof(small, text, fc.constant(null)),
    language: fc.oneof(text, small),
    print: fc.record({ colour: fc.oneof(fc.boolean(), small) }),
    sizes: fc.array(small, { maxLength: 2 }),
  },
  { requiredKeys: [] },
);

export function generateRows(): Rows {
  const sample = <T>(arbitrary: fc.Arbitrary<T>, numRuns: number) =>
    fc.sample(arbitrary, { seed, numRuns, unbiased: true });
  const authorId = orNull(fc.integer({ min: 1, max: 6 }));
  const books = fc.record({
    title: text,
    blurb: orNull(text),
    year: small,
    price: orNull(decimal),
    weight: orNull(weight),
    available: fc.boolean(),
    publishedOn: orNull(day),
    addedAt: instant,
    serial,
    format: fc.constantFrom(...formats),
    labels: orNull(fc.array(text, { maxLength: 2 })),
    meta: orNull(meta),
    authorId,
  });
  const pairs = (limit: number) =>
    sample(fc.uniqueArray(fc.integer({ min: 1, max: limit }), { maxLength: 3 }), 24).flatMap((others, at) =>
      others.map((other) => [at + 1, other]),
    );
  const stars = sample(orNull(small), 80);
  return {
    author: sample(fc.record({ name: text, country: orNull(text), mentorId: authorId }), 6).map((row, at) => ({
      id: at + 1,
      ...row,
    })),
    book: sample(books, 24).map((row, at) => book(at + 1, row)),
    tag: sample(text, 5).map((name, at) => ({ id: at + 1, name })),
    tagging: pairs(5).map(([bookId, tagId]) => ({ bookId, tagId })),
    review: pairs(3).map(([bookId, critic], at) => ({ bookId, critic: `c${critic}`, stars: stars[at] })),
    reply: [],
  };
}

const equality = ['eq', 'ne', 'in', 'nin', 'null'];
const ranges = [...equality, 'gt', 'gte', 'lt', 'lte', 'between'];
const matching = ['contains', 'starts_with', 'ends_with', 'word_start', 'ieq'];

function leaf(path: string, operators: string[], values: fc.Arbitrary<unknown>): fc.Arbitrary<string> {
  const quoted = values.map((value) => JSON.stringify(String(value)));
  return fc
    .tuple(fc.constantFrom(...operators), quoted, quoted, fc.boolean())
    .map(([operator, first, second, flag]) => {
      const value =
        operator === 'null' ? flag : ['in', 'nin', 'between'].includes(operator) ? `(${first}, ${second})` : first;
      return `${path} ${operator} ${value}`;
    });
}

export const { expression } = fc.letrec<{ expression: string }>((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    {
      weight: 3,
      arbitrary: fc.oneof(
        ...['title', 'author.name', 'author.mentor.country', 'tags.name', 'meta.language', 'author.books.title'].map(
          (path) => leaf(path, [...ranges, ...matching], text),
        ),
        ...['year', 'meta.pages', 'reviews.stars', 'tags.books.year'].map((path) => leaf(path, ranges, small)),
        ...['blurb', 'exact'].map((path) => leaf(path, matching, text)),
        ...['available', 'meta.print.colour'].map((path) => leaf(path, equality, fc.boolean())),
        ...['author', 'author.mentor', 'tags', 'author.books.reviews'].map((path) => leaf(path, ['null'], small)),
        leaf('pattern', ['like'], text),
        leaf('price', ranges, decimal),
        leaf('weight', ranges, weight),
        leaf('published_on', ranges, day),
        leaf('added_at', ranges, fc.oneof(day, instant)),
        leaf('serial', ranges, serial),
        leaf('format', equality, fc.constantFrom(...formats)),
        leaf('labels', ['has', 'null'], text),
        leaf('meta.sizes', ['has', 'null'], small),
        fc
          .tuple(fc.constantFrom('any', 'all', 'none'), leaf('stars', ranges, small))
          .map(([quantifier, inner]) => `reviews ${quantifier} (${inner})`),
        fc
          .tuple(fc.constantFrom('any', 'all', 'none'), leaf('mentor.name', ranges, text))
          .map(([quantifier, inner]) => `author ${quantifier} (${inner})`),
      ),
    },
    fc.tuple(tie('expression'), fc.constantFrom('and', 'or'), tie('expression')).map((parts) => `(${parts.join(' ')})`),
    tie('expression').map((inner) => `not (${inner})`),
  ),
}));

const sortable = [
  'title',
  'year',
  'price',
  'weight',
  'available',
  'published_on',
  'added_at',
  'code',
  'serial',
  'format',
  'meta.pages',
  'meta.language',
  'meta.print.colour',
  'author.country',
  'author.mentor.name',
];
export const order = fc
  .array(
    fc.tuple(fc.constantFrom('', '-'), fc.constantFrom(...sortable)).map((parts) => parts.join('')),
    { maxLength: 3 },
  )
  .map(String);
