import { Controller, Get, ValidationPipe, VersioningType } from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, IsUUID, ValidateNested } from 'class-validator';
import { ApiField, fromArray, Resource, ResourceController } from 'nestjs-apivalk';
import { nativeSyntax } from '../../lib/syntaxes/native/native.syntax';
import { platforms } from '../support/serve';
import { BookDto, faults, library, resource, useApps } from './fixtures';

const red = { id: 1, title: 'Red', price: '10.00', author_id: 1 };

describe.each(platforms)('a resource on %s', (platform) => {
  const start = useApps(platform);
  async function books(options?: object, setup?: object) {
    const data = library();
    return { ...data, ...(await start(resource(BookDto, data.source, options), setup)) };
  }

  it('lists, views, creates, updates and deletes', async () => {
    const { get, send } = await books();
    expect((await get('/books?title=Red')).body).toMatchObject({ data: [red], pagination: { total: 1 } });
    expect((await get('/books/1')).body).toEqual({ data: red });

    const data = { id: 3, title: 'Green', price: null, author_id: null };
    const created = await send('POST', '/books?x=1', { title: 'Green' });
    expect([created.status, created.body, created.headers.get('location')]).toEqual([201, { data }, '/books/3']);
    expect(await send('PATCH', '/books/3', { price: '1.5' })).toMatchObject({
      status: 200,
      body: { data: { ...data, price: '1.50' } },
    });
    expect(await send('DELETE', '/books/3')).toMatchObject({ status: 200, body: { data: { id: 3 } } });
    for (const method of ['GET', 'PATCH', 'DELETE']) expect((await send(method, '/books/3')).status).toBe(404);
    expect((await get('/books')).body.pagination.total).toBe(2);
  });

  it('drops a generated id, unknown fields and relations from a body', async () => {
    const { send, books: rows } = await books();
    const body = { id: 1, title: 'Green', gone: true, author: { id: 2 } };
    expect((await send('POST', '/books', body)).body.data.id).toBe(3);
    expect((await send('PATCH', '/books/2', { ...body, title: 'Navy' })).body.data.id).toBe(2);
    expect(rows.map(({ id, title, gone }) => [id, title, gone])).toEqual([
      [1, 'Red', undefined],
      [2, 'Navy', undefined],
      [3, 'Green', undefined],
    ]);
  });

  it('refuses null for a required field, clears a nullable one, and takes an empty patch', async () => {
    const { send } = await books();
    expect(faults(await send('PATCH', '/books/1', { title: null }))).toEqual([422, 'title']);
    expect((await send('PATCH', '/books/1', {})).body.data).toEqual(red);
    const headers = { 'content-type': 'application/merge-patch+json' };
    expect((await send('PATCH', '/books/1', '\ufeff{"price":null}', headers)).body.data).toEqual({
      ...red,
      price: null,
    });
  });

  it('gives the faults of the path and the body in one answer', async () => {
    const { send, get } = await books();
    expect(faults(await send('PATCH', '/books/x', { title: 1, price: 'y' }))).toEqual([422, 'title', 'price', 'id']);
    expect(faults(await get('/books/99999999999999999999?fields=nope'))).toEqual([422, 'id', 'fields']);
    expect(faults(await send('POST', '/books', []))).toEqual([422, 'body']);
    expect((await send('POST', '/books', 'title', { 'content-type': 'text/plain' })).status).toBe(415);
  });

  it('answers 409 for a taken value and 422 for a missing related row', async () => {
    const { send } = await books();
    const taken = await send('POST', '/books', { title: 'Red' });
    expect([...faults(taken), taken.body.message]).toEqual([409, 'title', 'title is already taken']);
    expect(faults(await send('POST', '/books', { title: 'Green', author_id: 9 }))).toEqual([422, 'author_id']);
  });

  it('takes fields and include on a view, and no filters', async () => {
    const { get } = await books();
    expect((await get('/books/1?fields=title,author.name&title=Blue&page=9')).body.data).toEqual({
      title: 'Red',
      author: { name: 'Ann' },
    });
    const strict = await books({ strict: true });
    expect(faults(await strict.get('/books/1?title=Blue&fields=id'))).toEqual([422, 'title']);
  });

  it('works under a global ValidationPipe', async () => {
    const pipe = new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true, transform: true });
    const { send } = await books({}, { configure: (app) => app.useGlobalPipes(pipe) });
    expect((await send('PATCH', '/books/1', { price: '2' })).body.data.price).toBe('2.00');
  });

  it("leaves a route of the controller's own, or of its base, ahead of the id", async () => {
    class Base extends ResourceController<BookDto> {
      @Get('newest') newest() {
        return { route: 'newest' };
      }
    }
    @Resource(BookDto, { operations: ['view'] })
    class Books extends Base {
      override async view(id: number) {
        return { id, title: 'Any' };
      }
      @Get('stats') stats() {
        return { route: 'stats' };
      }
    }
    const { get } = await start(Books);
    for (const route of ['newest', 'stats']) expect((await get(`/books/${route}`)).body).toEqual({ route });
  });

  describe('operations', () => {
    it('offers only those that are chosen, and PUT only when asked', async () => {
      const some = await books({ operations: ['list', 'view'] });
      const refused = await some.send('DELETE', '/books/1');
      expect([refused.status, refused.headers.get('allow')]).toEqual([405, 'GET, HEAD']);
      const usual = await books();
      expect((await usual.send('PUT', '/books/1', red)).status).toBe(405);
      expect((await usual.send('POST', '/books/1/restore')).status).toBe(404);
    });

    it('replaces with PUT, which needs the required fields and never creates', async () => {
      const { send, books: rows } = await books({ replace: {} });
      expect((await send('PUT', '/books/1', { id: 7, title: 'Pink' })).body.data).toEqual({
        id: 1,
        title: 'Pink',
        price: null,
        author_id: null,
      });
      expect(faults(await send('PUT', '/books/1', { price: '1' }))).toEqual([422, 'title']);
      expect((await send('PUT', '/books/7', { title: 'New' })).status).toBe(404);
      expect(rows).toHaveLength(2);
    });
  });

  describe('fields', () => {
    class AddressDto {
      @ApiField() @IsString() city!: string;
      @ApiField({ readOnly: true }) verified: boolean = false;
      @ApiField({ modes: ['view'] }) distance!: number;
    }
    class UserDto {
      @ApiField() @IsInt() id!: number;
      @ApiField({ modes: ['create', 'view'] }) @IsString() login!: string;
      @ApiField({ writeOnly: true, type: 'string' }) @IsOptional() password?: string;
      @ApiField({ hidden: true }) role: string = 'user';
      @ApiField({ readOnly: true }) karma: number = 0;
      @ApiField() @ValidateNested() @Type(() => AddressDto) address!: AddressDto;
    }
    const sent = { login: 'ann', password: 'secret', role: 'admin', karma: 9, address: { city: 'Oslo' } };

    it('takes and sends each field only in its modes', async () => {
      const rows: any[] = [];
      const { send, get } = await start(resource(UserDto, fromArray(rows)));
      const address = { city: 'Oslo', verified: false };
      expect((await send('POST', '/users', sent)).body.data).toEqual({ id: 1, login: 'ann', karma: 0, address });
      expect((await send('PATCH', '/users/1', { login: 'bo' })).body.data).toEqual({ id: 1, karma: 0, address });
      expect(rows).toEqual([{ id: 1, login: 'ann', password: 'secret', role: 'user', karma: 0, address }]);
      expect(faults(await get('/users/1?fields=password,role'))).toEqual([422, 'fields', 'fields']);
    });

    it.each(['PUT', 'PATCH'])('does not let %s reset what clients cannot send or see', async (method) => {
      const stored = {
        id: 1,
        login: 'ann',
        password: 'secret',
        role: 'admin',
        karma: 5,
        address: { city: 'Oslo', verified: true, distance: 3 },
      };
      const rows = [{ ...stored }];
      const { send, get } = await start(resource(UserDto, fromArray(rows), { replace: {} }));
      const { headers } = await send(method, '/users/1', { address: { city: 'Bergen' } });
      expect(rows).toEqual([{ ...stored, address: { ...stored.address, city: 'Bergen' } }]);
      expect(headers.get('etag')).toBe((await get('/users/1')).headers.get('etag'));
    });

    it.each([undefined, []])('refuses %p for a required nested object', async (address) => {
      const { send } = await start(resource(UserDto, fromArray([])));
      expect(faults(await send('POST', '/users', { ...sent, address }))).toEqual([422, 'address']);
    });
  });

  describe('paths', () => {
    it.each([
      ['PersonDto', 'people'],
      ['VetVisitDto', 'vet-visits'],
      ['APIKeyEntity', 'api-keys'],
      ['Category', 'categories'],
    ])('serves %s at /%s', async (name, path) => {
      const dto = Object.defineProperty(class extends BookDto {}, 'name', { value: name });
      expect((await (await start(resource(dto, library().source))).get(`/${path}/1`)).status).toBe(200);
    });

    it('takes a slug, which is set only on create and is escaped in Location', async () => {
      class PageDto {
        @ApiField({ id: true }) @IsString() slug!: string;
      }
      const { send, get } = await start(resource(PageDto, fromArray([])));
      const slug = 'a/b é?\r\n%';
      const location = (await send('POST', '/pages', { slug })).headers.get('location')!;
      expect(location).toBe('/pages/a%2Fb%20%C3%A9%3F%0D%0A%25');
      expect((await send('PATCH', location, { slug: 'other' })).body.data).toEqual({ slug });
      expect(faults(await send('POST', '/pages', { slug }))).toEqual([409, 'slug']);
      expect(faults(await send('POST', '/pages', {}))).toEqual([422, 'slug']);
      expect(faults(await get('/pages/a%00'))).toEqual([422, 'slug']);
    });

    it('takes a UUID or a bigint, under any name', async () => {
      class KeyDto {
        @ApiField({ id: true }) @IsUUID() code!: string;
      }
      class CoinDto {
        @ApiField({ id: true, type: 'bigint', readOnly: false }) serial!: string;
      }
      const { send, get } = await start([resource(KeyDto, fromArray([])), resource(CoinDto, fromArray([]))]);
      const { code } = (await send('POST', '/keys', {})).body.data;
      expect((await get(`/keys/${code.toUpperCase()}`)).body.data).toEqual({ code });
      expect(faults(await get('/keys/x'))).toEqual([422, 'code']);
      expect((await send('POST', '/coins', { serial: '9007199254740993' })).headers.get('location')).toBe(
        '/coins/9007199254740993',
      );
      expect((await get('/coins/9007199254740992')).status).toBe(404);
    });

    it('scopes every verb to the parent of a nested path', async () => {
      const { send, get, books: rows } = await books({ path: 'authors/:author_id/books', replace: {} });
      expect((await get('/authors/1/books?filter=id eq 1 or id eq 2')).body.data).toEqual([red]);
      for (const method of ['PATCH', 'PUT', 'DELETE'])
        expect((await send(method, '/authors/1/books/2', { title: 'x' })).status).toBe(404);
      expect((await get('/authors/1/books/2')).status).toBe(404);
      expect((await send('PUT', '/authors/1/books/1', { title: 'Pink', author_id: 2 })).body.data.author_id).toBe(1);
      const created = await send('POST', '/authors/2/books', { title: 'Green', author_id: 1 });
      expect([created.body.data.author_id, created.headers.get('location')]).toEqual([2, '/authors/2/books/3']);
      expect(faults(await send('POST', '/authors/9/books', { title: 'Grey' }))).toEqual([422, 'author_id']);
      expect(faults(await send('POST', '/authors/x/books', { title: 'Grey' }))).toEqual([422, 'author_id']);
      expect(faults(await get('/authors/x/books?limit=0'))).toEqual([422, 'author_id', 'limit']);
      expect(rows.map(({ title }) => title)).toEqual(['Pink', 'Blue', 'Green']);
    });

    it('maps a parameter to a field of another name, to one behind a relation, or to none', async () => {
      const { get, send } = await books({ path: ':shop/by/:who/books', params: { shop: false, who: 'author.name' } });
      expect((await get('/any/by/Ann/books')).body.data).toEqual([red]);
      expect((await send('PATCH', '/any/by/Ann/books/1', { author_id: 2 })).status).toBe(403);
    });

    it('serves an id of several fields, with or without a parent among them', async () => {
      class ReviewDto {
        @ApiField({ id: true }) @IsInt() book!: number;
        @ApiField({ id: true }) @IsString() critic!: string;
        @ApiField() @IsInt() stars!: number;
      }
      const source = fromArray([{ book: 1, critic: 'bo', stars: 1 }]);
      const { send, get } = await start([
        resource(ReviewDto, source),
        resource(ReviewDto, source, { path: 'books/:book/reviews' }),
      ]);
      expect((await send('POST', '/reviews', { book: 2, critic: 'bo', stars: 2 })).headers.get('location')).toBe(
        '/reviews/2/bo',
      );
      const etag = (await get('/reviews/2/bo')).headers.get('etag')!;
      expect((await send('PATCH', '/books/2/reviews/bo', { stars: 5 }, { 'if-match': etag })).status).toBe(200);
      expect((await send('DELETE', '/reviews/2/bo', undefined, { 'if-match': etag })).status).toBe(412);
      expect((await get('/reviews')).body.data.map(({ stars }) => stars)).toEqual([1, 5]);
    });

    it('keeps the global prefix and the version in Location and Link', async () => {
      const configure = (app) => app.setGlobalPrefix('api').enableVersioning({ type: VersioningType.URI });
      const { send, get } = await books({ version: '2', defaultLimit: 1 }, { configure });
      expect((await send('POST', '/api/v2/books', { title: 'Green' })).headers.get('location')).toBe('/api/v2/books/3');
      expect((await get('/api/v2/books')).headers.get('link')).toContain('</api/v2/books?page=2>; rel="next"');
    });

    it('scopes by the path of a subclass that has another', async () => {
      @Controller('writers/:author_id/books')
      class Nested extends resource(BookDto, library().source) {}
      expect((await (await start(Nested)).get('/writers/1/books')).body.data).toEqual([red]);
    });
  });

  describe('conditional requests', () => {
    const etagOf = async (answer: Promise<{ headers: Headers }>) => (await answer).headers.get('etag')!;

    it('has an ETag that follows the row, whatever the request selects', async () => {
      const { get, send } = await books();
      const etag = await etagOf(get('/books/1'));
      expect(etag).toMatch(/^"[\w-]+"$/);
      expect(await etagOf(get('/books/1?fields=id'))).toBe(etag);
      const withAuthor = await etagOf(get('/books/1?include=author'));
      expect(withAuthor).not.toBe(etag);
      expect((await send('PATCH', '/books/1', {}, { 'if-match': withAuthor })).status).toBe(200);
      const changed = await etagOf(send('PATCH', '/books/1', { price: '2' }));
      expect(changed).not.toBe(etag);
      expect(await etagOf(get('/books/1?fields=id'))).toBe(changed);
      expect(await etagOf(send('POST', '/books', { title: 'Green' }))).toBe(await etagOf(get('/books/3')));
    });

    it('answers 304 to If-None-Match, but not with includes', async () => {
      const { get } = await books();
      const etag = await etagOf(get('/books/1'));
      // Without this, fetch asks for no-cache, which keeps Express's own check out of the way.
      const ask = (url: string, tags: string) => get(url, { 'if-none-match': tags, 'cache-control': 'max-age=0' });
      for (const tags of [etag, `"x", W/${etag}`, '*']) {
        const { status, text, headers } = await ask('/books/1', tags);
        expect([status, text, headers.get('etag')]).toEqual([304, '', etag]);
      }
      expect((await ask('/books/1', '"x"')).status).toBe(200);
      expect((await ask('/books/1?include=author', etag)).status).toBe(200);
    });

    it('takes an If-Match that a compressing proxy has rewritten', async () => {
      const { get, send } = await books();
      const etag = await etagOf(get('/books/1'));
      const rewritten = [`W/${etag}`, etag.replace(/"$/, '-gzip"')];
      const statuses = (body: object) =>
        Promise.all(rewritten.map(async (tag) => (await send('PATCH', '/books/1', body, { 'if-match': tag })).status));
      expect(await statuses({})).toEqual([200, 200]);
      await send('PATCH', '/books/1', { price: '2' });
      expect(await statuses({})).toEqual([412, 412]);
    });

    it('answers 412 to an If-Match that is stale or malformed', async () => {
      const { get, send } = await books({ replace: {} });
      const etag = await etagOf(get('/books/1'));
      for (const method of ['PATCH', 'PUT', 'DELETE'])
        for (const tags of ['"x"', 'W/"x"', etag.slice(1, -1), ''])
          expect((await send(method, '/books/1', { title: 'x' }, { 'if-match': tags })).status).toBe(412);
      expect((await send('PATCH', '/books/1', { title: 'x' }, { 'if-match': `"x", ${etag}` })).status).toBe(200);
      expect((await send('DELETE', '/books/1', undefined, { 'if-match': '*' })).status).toBe(200);
      expect((await send('DELETE', '/books/1', undefined, { 'if-match': '*' })).status).toBe(404);
    });
  });

  describe('syntaxes', () => {
    const syntax = {
      ...nativeSyntax(),
      record: { write: (record) => record, describe: (schema) => schema, put: true },
      error: ({ status, issues }) => ({
        status: status === 422 ? 400 : status,
        body: { about: issues.map(({ property }) => property) },
      }),
    };

    it.each([
      ['resource', { syntax }, {}],
      ['module', {}, { options: { syntax } }],
    ])("follows the %s's syntax for records, PUT and errors", async (_, options, setup) => {
      const { get, send } = await books(options, setup);
      expect((await get('/books/1')).body).toEqual(red);
      expect((await send('PUT', '/books/1', { ...red, title: 'Pink', author: {} })).body).toEqual({
        ...red,
        title: 'Pink',
      });
      expect(await send('POST', '/books', {})).toMatchObject({ status: 400, body: { about: ['title'] } });
      expect(await get('/books/x')).toMatchObject({ status: 400, body: { about: ['id'] } });
      expect(await send('DELETE', '/books/9')).toMatchObject({ status: 404, body: { about: [] } });
      expect((await send('DELETE', '/books/1', undefined, { 'content-type': 'text/plain' })).body.id).toBe(1);
    });

    it('offers PUT only in the app whose syntax asks for it, though they share the class', async () => {
      const Books = resource(BookDto, library().source);
      const apps = [await start(Books), await start(Books, { options: { syntax } }), await start(Books)];
      const answers = await Promise.all(apps.map(({ send }) => send('PUT', '/books/1', red)));
      expect(answers.map(({ status }) => status)).toEqual([405, 200, 405]);
    });

    it('wraps a record in the key that lists use', async () => {
      expect((await (await books({ keys: { data: 'result' } })).get('/books/1')).body).toEqual({ result: red });
    });
  });
});
