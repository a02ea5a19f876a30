import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder } from '@nestjs/swagger';
import { Test } from '@nestjs/testing';
import { TypeOrmModule } from '@nestjs/typeorm';
import { apiKeyAuthenticator, ApivalkModule, createOpenApiDocument, discoverControllers } from 'nestjs-apivalk';
import request from 'supertest';
import { DataSource } from 'typeorm';
import { Author, Book } from './books';

const callers = new Map([
  ['reader', { id: 'reader' }],
  ['writer', { id: 'writer', scopes: ['write'] }],
]);

let app: INestApplication;
let api: ReturnType<typeof request>;

const titles = ({ body }: request.Response) => body.data.map((book: Book) => book.title);
const post = (key: string, book: object) => api.post('/books').set('X-Api-Key', key).send(book);

beforeEach(async () => {
  const keys = apiKeyAuthenticator({ header: 'X-Api-Key', verify: (key) => callers.get(key) ?? null });
  const module = await Test.createTestingModule({
    imports: [
      ApivalkModule.forRoot({ auth: { authenticators: [keys] } }),
      TypeOrmModule.forRoot({
        type: 'better-sqlite3',
        database: ':memory:',
        autoLoadEntities: true,
        synchronize: true,
      }),
      TypeOrmModule.forFeature([Author, Book]),
    ],
    controllers: discoverControllers(__dirname),
  }).compile();
  app = module.createNestApplication();
  await app.listen(0, '127.0.0.1');
  api = request(await app.getUrl());

  const { manager } = app.get(DataSource);
  const [ann, bo] = await manager.save(Author, [{ name: 'Ann' }, { name: 'Bo' }]);
  await manager.save(Book, [
    { title: 'Old', year: 1990, author: ann },
    { title: 'Red', year: 2010, author: bo },
    { title: 'New', year: 2020, author: ann },
  ]);
});

afterEach(() => app.close());

it('filters through a relation', async () => {
  const response = await api.get('/books?author.name=Ann&order_by=-year').expect(200);
  expect(titles(response)).toEqual(['New', 'Old']);
  expect(response.body.pagination.total).toBe(2);
});

it('includes a relation', async () => {
  const { body } = await api.get('/books?title=Red&include=author').expect(200);
  expect(body.data).toEqual([{ id: 2, title: 'Red', year: 2010, author: { id: 2, name: 'Bo' } }]);
});

it("keeps a query builder's own condition", async () => {
  const { body } = await api.get('/recent?author.name=Ann&include=author&order_by=year').expect(200);
  expect(body.data).toEqual([{ id: 3, title: 'New', year: 2020, author: { id: 1, name: 'Ann' } }]);
  expect(body.pagination.total).toBe(1);
});

it('walks by cursor, within a rate limit', async () => {
  const first = await api.get('/feed?order_by=-year&limit=2').expect(200);
  const second = await api.get(`/feed?order_by=-year&limit=2&cursor=${first.body.pagination.next_cursor}`).expect(200);
  expect([titles(first), titles(second)]).toEqual([['New', 'Red'], ['Old']]);
  await api.get('/feed').expect(429);
});

it('validates queries and bodies', async () => {
  await api.get('/books?year=soon').expect(422);
  const { body } = await post('writer', { title: '', year: 1000 }).expect(422);
  expect(body.errors).toMatchObject([{ property: 'title' }, { property: 'year', code: 'min' }]);
  await post('writer', { title: 'Red', year: 2000 }).expect(409);
});

it('authenticates and authorizes', async () => {
  const book = { title: 'Blue', year: 2021 };
  await post('stranger', book).expect(401);
  await post('reader', book).expect(403);
  await post('writer', book).expect(201, { data: { id: 4, ...book } });
});

it('documents filters, constraints and security', () => {
  const { paths, components } = createOpenApiDocument(app, new DocumentBuilder().build());
  expect(paths['/books'].get?.parameters).toContainEqual(expect.objectContaining({ name: 'author.name' }));
  expect(JSON.stringify(components?.schemas)).toContain('"minimum":1450');
  const [scheme] = Object.keys(paths['/books'].post!.security![0]);
  expect(components?.securitySchemes?.[scheme]).toMatchObject({ type: 'apiKey', name: 'X-Api-Key' });
});
