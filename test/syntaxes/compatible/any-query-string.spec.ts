import fc from 'fast-check';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { EntitySchema } from 'typeorm';
import { engines, useDatabase, type Engine } from '../../support/databases';
import { useServer } from '../../support/serve';
import { authors, books, controllerOf, rowsOf } from './library';
import { queryStrings } from './query-strings';
import { names, routes } from './syntaxes';

const id = { type: Number, primary: true };
const entities = [
  new EntitySchema<any>({ name: 'author', columns: { id, name: { type: String } } }),
  new EntitySchema<any>({
    name: 'review',
    columns: { id, source: { type: String }, stars: { type: Number, nullable: true } },
    relations: { book: { type: 'many-to-one', target: 'book', inverseSide: 'reviews' } },
  }),
  new EntitySchema<any>({
    name: 'book',
    columns: {
      id,
      title: { type: String },
      series: { type: String, nullable: true },
      year: { type: Number },
      price: { type: 'decimal', precision: 6, scale: 2, nullable: true },
      available: { type: Boolean },
      state: { type: String },
      createdAt: { type: 'date', nullable: true },
      owner: { type: String },
    },
    relations: {
      author: { type: 'many-to-one', target: 'author', nullable: true },
      reviews: { type: 'one-to-many', target: 'review', inverseSide: 'book', cascade: true },
    },
  }),
];

const numRuns = Number(process.env.PROPERTY_RUNS ?? 150);

describe.each(['array', ...engines] as const)('on %s', (engine) => {
  const database = engine === 'array' ? undefined : useDatabase(engine, { entities });
  const source = database && (() => fromTypeOrm(database.dataSource.getRepository('book')));
  const server = useServer(engine === 'sqlite' ? 'fastify' : 'express', async () => {
    await database?.dataSource.getRepository('author').save(structuredClone(authors));
    await database?.dataSource.getRepository('book').save(structuredClone(books));
    return { controllers: controllerOf(routes, source) };
  });

  it.each(names)(
    'any query string in %s gives a page or a 4xx',
    async (name) => {
      const seen = { narrowed: 0, refused: 0 };
      await fc.assert(
        fc.asyncProperty(queryStrings(name), async (query) => {
          const { status, body } = await server.get(`/${name}?${query}`);
          expect([200, 400, 401, 422]).toContain(status);
          if (status !== 200) seen.refused++;
          else if (rowsOf(body).length < books.length) seen.narrowed++;
        }),
        { seed: 8 + engines.indexOf(engine as Engine), numRuns },
      );
      // A generator that was always refused, or always ignored, would prove nothing.
      expect(Math.min(seen.narrowed, seen.refused)).toBeGreaterThan(numRuns / 50);
    },
    300_000,
  );
});
