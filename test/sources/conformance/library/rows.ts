export type Rows = Record<'author' | 'book' | 'tag' | 'tagging' | 'review' | 'reply', any[]>;

export const uuid = (n: number) =>
  `${((n * 0x1f3d5b79) % 2 ** 32).toString(16).padStart(8, '0')}-0000-4000-8000-${String(n).padStart(12, '0')}`;

export function book(id: number, values: object = {}) {
  return {
    id,
    title: `Book ${id}`,
    blurb: null,
    year: 2000,
    price: null,
    weight: null,
    available: true,
    publishedOn: null,
    // 100 µs apart, and above 2^53.
    addedAt: `2024-03-31T00:30:00.${String(id * 100).padStart(6, '0')}Z`,
    serial: String(9007199254740992n + BigInt(id)),
    code: uuid(id),
    format: 'paper',
    labels: null,
    cover: null,
    meta: null,
    authorId: null,
    ...values,
  };
}

export const noRows: Rows = { author: [], book: [], tag: [], tagging: [], review: [], reply: [] };

/** Five books with the ties, NULLs and special characters that trip up filters and cursors. */
export const shelf: Rows = {
  author: [
    { id: 1, name: 'Ann', country: 'NO', mentorId: null },
    { id: 2, name: 'Bo', country: null, mentorId: 1 },
    { id: 3, name: 'Cy', country: 'SE', mentorId: 2 },
  ],
  book: [
    book(1, {
      title: '100% Go',
      year: 2001,
      price: '0.00',
      authorId: 1,
      meta: { pages: 9, sizes: [4, 5] },
      blurb: 'Émile à Zürich',
      weight: 1.1,
      labels: ['new', 'a,b'],
      publishedOn: '2001-01-01',
    }),
    book(2, {
      title: '1000 Go',
      year: 2001,
      price: '10.00',
      authorId: 1,
      meta: { pages: 100, print: { colour: true } },
      blurb: 'emile',
      format: 'audio',
      labels: [],
      cover: Buffer.from([0, 251, 255]),
    }),
    book(3, {
      title: 'Red, Blue',
      year: 2001,
      authorId: 2,
      meta: {},
      blurb: 'ΟΔΟΣ İz a_b\\c [x]*?',
      available: false,
      publishedOn: '2001-12-31',
    }),
    book(4, { title: 'Red', year: 2010, blurb: 'line one\nline two 🐈', format: 'ebook', labels: ['newer'] }),
    book(5, {
      title: 'Blue',
      year: 2020,
      price: '5.00',
      authorId: 2,
      meta: { pages: 20, language: 'nb' },
      weight: 0.25,
    }),
  ],
  tag: ['a', 'b', 'c', 'd'].map((name, at) => ({ id: at + 1, name })),
  tagging: [
    [1, 1],
    [1, 2],
    [1, 3],
    [2, 1],
    [3, 2],
    [5, 4],
  ].map(([bookId, tagId]) => ({ bookId, tagId })),
  review: [
    { bookId: 1, critic: 'daily', stars: 2 },
    { bookId: 1, critic: 'weekly', stars: 5 },
    { bookId: 2, critic: 'daily', stars: 4 },
    { bookId: 3, critic: 'daily', stars: null },
  ],
  reply: [
    { id: 1, bookId: 1, critic: 'daily', text: 'unfair' },
    { id: 2, bookId: 2, critic: 'daily', text: 'fair' },
  ],
};

/** The rows as objects that hold their relations. */
export function linked(rows: Rows): Record<string, any[]> {
  const { author, book, tag, review, reply } = Object.fromEntries(
    Object.entries(rows).map(([table, all]) => [table, all.map((row) => ({ ...row }))]),
  );
  const tagged = (bookId, tagId) => rows.tagging.some((link) => link.bookId === bookId && link.tagId === tagId);
  const answers = (a, b) => a.bookId === b.bookId && a.critic === b.critic;
  for (const row of author)
    Object.assign(row, {
      mentor: author.find(({ id }) => id === row.mentorId),
      books: book.filter(({ authorId }) => authorId === row.id),
    });
  for (const row of book) {
    row.author = author.find(({ id }) => id === row.authorId) ?? null;
    row.tags = tag.filter(({ id }) => tagged(row.id, id));
    row.reviews = review.filter(({ bookId }) => bookId === row.id);
  }
  for (const row of tag) row.books = book.filter(({ id }) => tagged(id, row.id));
  for (const row of review) row.replies = reply.filter((other) => answers(row, other));
  for (const row of reply) row.review = review.find((other) => answers(row, other));
  return { author, book, tag, review, reply };
}
