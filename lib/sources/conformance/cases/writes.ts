import { comparison } from '../../../query/conditions/comparison';
import type { ListQuery } from '../../../query/list-query';
import { WRITE_ENGINE } from '../../../query/source/writable-source';
import { scoped, unscoped } from '../asked';
import type { Cases, Trial } from '../trial';

const whole = {
  title: "o'b \\ 🐈",
  blurb: 'one\ntwo',
  isbn: 'new',
  year: -1,
  price: '12345678.90',
  weight: 0.1,
  serial: '9007199254740993',
  available: false,
  published_on: '1969-12-31',
  added_at: '2024-03-10T02:30:00.001-08:00',
  labels: ['é', 'a,b', '"'],
  meta: { pages: 3, more: [null, { deep: true }] },
};
const cleared = Object.fromEntries(Object.keys(whole).map((name) => [name, name === 'title' ? '' : null]));

/** A test that ends by comparing all rows. */
export const writing = (work: (trial: Trial) => Promise<void>) => async (trial: Trial) => {
  await work(trial);
  await trial.holdsSameRows();
};

// Of the first seven rows of each table, the caller can see 1, 2, 4 and 6. Author 4 and review 5 are deleted.
export const writeCases: Cases = {
  'creates, changes and clears each type of value': writing(async (trial) => {
    const books = scoped('Book');
    await trial.calls(books, 'create', [{ id: 101, ...whole }]);
    await trial.calls(books, 'create', [{ id: 102, title: 'bare' }]);
    await trial.calls(books, 'update', [1, { ...whole, isbn: 'newer' }]);
    await trial.calls(books, 'update', [2, cleared]);
    await trial.calls(books, 'update', [4, { year: 7 }]);
    await trial.calls(books, 'update', [6, {}]);
    await trial.calls(books, 'view', [101]);
    await trial.calls(books, 'delete', [102]);
    await trial.calls(books, 'view', [102], 404);
    await trial.calls(unscoped('Pair'), 'update', [{ title: 'ab', number: 4 }, { year: 8 }]);
  }),

  'makes up ids, and gives new rows in the order of their items': (trial) =>
    trial.writes(unscoped('Note'), 'create, createMany and a view of each', async (source, query) => {
      const first = await source.create(query, { text: 'c' });
      const rows = [first, ...(await source.createMany(query, [{ text: 'b' }, { text: 'a' }, { text: 'd' }]))];
      const viewed: unknown[] = [];
      for (const { data } of rows) viewed.push([data.text, (await source.view(query, data.id)).data.text]);
      return { viewed, ids: new Set(rows.map(({ data }) => data.id)).size };
    }),

  'writes no row that is, or would end up, outside the scope': writing(async (trial) => {
    const books = scoped('Book');
    await trial.calls(books, 'update', [3, { year: 7 }], 404);
    await trial.calls(books, 'update', [5, { year: 7 }], 404);
    await trial.calls(books, 'delete', [7], 404);
    await trial.calls(books, 'update', [999, { year: 7 }], 404);
    await trial.calls(books, 'create', [{ id: 101, title: 'a', tenant: 'other' }], 422);
    const narrow = books.with((query) => query.where({ title: { ne: 'gone' } }), 'where title is not "gone"');
    await trial.calls(narrow, 'update', [1, { title: 'gone' }], 403);
    await trial.calls(narrow, 'create', [{ id: 101, title: 'gone' }], 403);
  }),

  'refuses a write of a version that is stale': writing(async (trial) => {
    const what = 'two updates with the version of one view';
    await trial.writes(
      scoped('Book'),
      what,
      async (source, query) => {
        const versions = [(await source.view(query, 1)).version];
        await source.update(query, 1, { year: 7 }, { versions });
        await source.update(query, 1, { year: 8 }, { versions });
      },
      412,
    );
  }),

  'lets only one of two writes of the same version through': (trial) =>
    trial.writes(scoped('Book'), 'parallel updates with one version', async (source, query) => {
      const versions = [(await source.view(query, 1)).version];
      const writes = [7, 8, 9].map((year) => source.update(query, 1, { year }, { versions }));
      return (await Promise.allSettled(writes)).map(({ status }) => status).sort();
    }),

  'refuses a taken id or unique value with a 409 that names it': writing(async (trial) => {
    const books = scoped('Book');
    await trial.calls(books, 'create', [{ id: 3, title: 'a' }], 409);
    await trial.calls(books, 'create', [{ id: 101, title: 'a', isbn: 'isbn-7' }], 409);
    await trial.calls(books, 'update', [1, { isbn: 'isbn-2' }], 409);
    await trial.calls(books, 'update', [1, { isbn: null }]);
  }),

  'refuses a reference to a row that is missing, deleted or outside the scope': writing(async (trial) => {
    const books = scoped('LinkedBook');
    for (const author_id of [999, 3, 5]) await trial.calls(books, 'update', [1, { author_id }], 422);
    await trial.calls(books, 'create', [{ id: 101, title: 'a', author_id: 7 }], 422);
    await trial.calls(books, 'update', [2, { author_id: 4 }], trial.supports('withDeleted') ? 422 : undefined);
    await trial.calls(books, 'update', [1, { author_id: 6 }]);
    await trial.calls(books, 'update', [6, { author_id: null }]);
    for (const book_id of [1, 2, 4, 6, 8])
      await trial.calls(scoped('ReviewOfRecent'), 'create', [{ id: 100 + book_id, tenant: 'acme', book_id }], 'any');
  }),

  'deletes softly, and restores': writing(async (trial) => {
    const reviews = scoped('Review');
    await trial.calls(reviews, 'delete', [1]);
    await trial.calls(reviews, 'update', [1, { stars: 3 }], 404);
    await trial.calls(reviews, 'deleteMany', [[2, 4]]);
    if (!trial.supports('withDeleted')) return;
    await trial.holdsSameRows();
    await trial.calls(reviews, 'restore', [2]);
    await trial.calls(scoped('Author'), 'restore', [4]);
    await trial.calls(reviews, 'restore', [5], 404);
  }),

  'writes many rows, and gives them in the order of their items': writing(async (trial) => {
    const books = scoped('Book');
    await trial.calls(books, 'createMany', [
      [
        { id: 103, ...whole },
        { id: 101, title: 'b' },
        { id: 102, title: 'a', year: 1 },
      ],
    ]);
    await trial.calls(books, 'updateMany', [
      [
        { id: 6, year: 7 },
        { id: 1, title: 'c', price: null },
        { id: 2, year: 8 },
      ],
    ]);
    await trial.calls(books, 'upsertMany', [
      [
        { id: 104, title: 'd' },
        { id: 4, title: 'e' },
      ],
    ]);
    await trial.calls(books, 'upsertMany', [[{ isbn: 'isbn-2', title: 'f' }], { by: 'isbn' }]);
    await trial.calls(books, 'deleteMany', [[103, 101]]);
  }),

  'writes all rows or none, and names the item that fails': writing(async (trial) => {
    const books = scoped('Book');
    const items = ['x', 'y', 'isbn-1', 'z'].map((isbn, at) => ({ id: 101 + at, title: 'a', isbn }));
    await trial.calls(books, 'createMany', [items], 409);
    await trial.calls(books, 'createMany', [[items[0], items[1], { ...items[3], isbn: 'x' }]], 409);
    await trial.calls(
      books,
      'updateMany',
      [
        [
          { id: 1, year: 7 },
          { id: 2, isbn: 'isbn-4' },
        ],
      ],
      409,
    );
    await trial.calls(
      books,
      'updateMany',
      [
        [
          { id: 1, year: 7 },
          { id: 3, year: 7 },
        ],
      ],
      404,
    );
    await trial.calls(books, 'deleteMany', [[22, 999]], 404);
  }),

  'links and unlinks through a junction, and keeps the links that the caller cannot see': writing(async (trial) => {
    const books = scoped('LinkedBook');
    await trial.calls(books, 'link', [1, 'tags', [2, 1]]);
    await trial.calls(books, 'unlink', [2, 'tags', [2, 4]]);
    await trial.calls(books, 'link', [4, 'tags', [2, 3]], 422);
    await trial.calls(books, 'update', [6, { tags: [{ id: 6 }, { id: 1 }] }]);
    await trial.calls(books, 'update', [8, { tags: [] }]);
    await trial.calls(books, 'create', [{ id: 101, title: 'a', tags: [{ id: 4 }] }]);
  }),

  'links by a key on either side, which the DTO need not have': writing(async (trial) => {
    await trial.calls(scoped('KeylessBook'), 'update', [1, { author: { id: 2 } }]);
    await trial.calls(scoped('KeylessBook'), 'update', [2, { author: null }]);
    await trial.calls(scoped('KeylessBook'), 'update', [6, { author: { id: 3 } }], 422);
    await trial.calls(scoped('LinkedAuthor'), 'update', [6, { books: [{ id: 8 }, { id: 6 }] }]);
  }),

  'creates, changes and deletes nested rows with their parent, or none of them': writing(async (trial) => {
    const books = scoped('LinkedBook');
    await trial.calls(books, 'create', [{ id: 101, title: 'a', reviews: [{ id: 101, stars: 1 }, { id: 102 }] }]);
    await trial.calls(books, 'update', [
      101,
      {
        reviews: [
          { id: 102, stars: 2 },
          { id: 103, stars: 3 },
        ],
      },
    ]);
    await trial.calls(books, 'create', [{ id: 102, title: 'a', reviews: [{ id: 104 }, { id: 3 }] }], 409);
  }),

  'finds the parent of a nested path only within its scope': (trial) =>
    trial.writes(scoped('LinkedBook'), 'readRelated of each author', async (source, query) => {
      const relation = query.state.contract.relations.get('author')!;
      const found: boolean[] = [];
      for (const id of [1, 3, 4, 999]) {
        const condition = comparison(relation.target.id[0]!, 'eq', [id]);
        found.push(await source[WRITE_ENGINE].hasRelated(query as ListQuery<unknown>, relation, condition));
      }
      return found;
    }),
};
