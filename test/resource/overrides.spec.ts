import { Body, Header, Headers, Scope, UseGuards } from '@nestjs/common';
import { IsString } from 'class-validator';
import {
  Authorize,
  List,
  Page,
  Public,
  RateLimit,
  Resource,
  ResourceController,
  type ListQuery,
  type ResourceContext,
} from 'nestjs-apivalk';
import { platforms } from '../support/serve';
import { BookDto, by, faults, library, resource, useApps } from './fixtures';

type Context = ResourceContext<BookDto>;

class Books extends ResourceController<BookDto> {
  constructor() {
    super(library().source);
  }
}

const admin = { permissions: ['admin'] };

describe.each(platforms)("a resource's methods on %s", (platform) => {
  const start = useApps(platform);

  it('keep their routes when overridden, get typed input, and can call super', async () => {
    const seen: unknown[] = [];
    @Resource(BookDto, { path: 'authors/:author_id/books' })
    class Loud extends Books {
      override async create(input: BookDto, context: Context) {
        seen.push(input instanceof BookDto, { ...input }, context.identity?.id, context.locale, { ...context.params });
        return super.create({ ...input, title: input.title.toUpperCase() }, context);
      }

      @Header('X-Seen', 'yes')
      override async view(id: number, context: Context, @Headers('x-suffix') suffix = '') {
        const book = await super.view(id, context);
        return { ...book, title: `${typeof id} ${book.price}${suffix}`, secret: 'x' };
      }
    }
    const { send, get } = await start(Loud);
    expect((await send('POST', '/authors/1/books', { title: 'a' }, by('ann'))).body.data.title).toBe('A');
    expect(seen).toEqual([true, { title: 'a', author_id: 1 }, 'ann', 'en', { author_id: '1' }]);
    const viewed = await get('/authors/1/books/1?fields=title', { 'x-suffix': '!' });
    expect([viewed.body, viewed.headers.get('x-seen')]).toEqual([{ data: { title: 'number 10.00!' } }, 'yes']);
    expect(
      (await send('DELETE', '/authors/1/books/1', undefined, { 'if-match': viewed.headers.get('etag')! })).status,
    ).toBe(200);
  });

  it('can narrow the rows that super reaches', async () => {
    @Resource(BookDto)
    class Careful extends Books {
      override delete(id: number, context: Context) {
        return super.delete(id, { ...context, query: context.query.where({ price: { null: true } }) });
      }
    }
    const { send } = await start(Careful);
    expect([(await send('DELETE', '/books/1')).status, (await send('DELETE', '/books/2')).status]).toEqual([404, 200]);
  });

  it('apply If-Match to the first write of their own row only', async () => {
    @Resource(BookDto, { scope: Scope.REQUEST })
    class Twice extends Books {
      override async update(id: number, input: Partial<BookDto>, context: Context) {
        await super.update(2, { price: '1' }, context);
        await super.update(id, input, context);
        return super.update(id, { price: '2' }, context);
      }
    }
    const { send, get } = await start(Twice);
    const patch = async (etag: string) =>
      (await send('PATCH', '/books/1', { title: 'x' }, { 'if-match': etag })).status;
    expect([await patch('"stale"'), await patch((await get('/books/1')).headers.get('etag')!)]).toEqual([412, 200]);
  });

  it('check If-Match without a view that needs parameters of its own', async () => {
    @Resource(BookDto)
    class Suffixed extends Books {
      override async view(id: number, context: Context, @Headers() headers?: Record<string, string>) {
        return { ...(await super.view(id, context)), title: headers!['host']! };
      }
      override update(id: number, input: Partial<BookDto>, context: Context) {
        return super.update(id, input, context);
      }
    }
    const { send, get } = await start(Suffixed);
    const headers = { 'if-match': (await get('/books/1')).headers.get('etag')! };
    const patch = async (title: string) => (await send('PATCH', '/books/1', { title }, headers)).status;
    expect([await patch('Pink'), await patch('Rose')]).toEqual([200, 412]);
  });

  it('can read the body or the list with decorators of their own', async () => {
    class NameDto {
      @IsString() name!: string;
      declare title: string;
    }
    @Resource(BookDto, { path: 'authors/:author_id/books' })
    class Own extends Books {
      override list(@List(BookDto, { lenient: true }) query: ListQuery<BookDto>, context: Context) {
        return super.list(query, context);
      }
      override create(@Body() input: NameDto, context: Context) {
        return super.create({ title: input.name }, context);
      }
    }
    const { send, get } = await start(Own);
    expect((await get('/authors/1/books?limit=x')).body.data).toHaveLength(1);
    expect((await get('/authors/x/books')).status).toBe(422);
    expect((await send('POST', '/authors/2/books', { name: 'Green' })).body.data).toMatchObject({
      title: 'Green',
      author_id: 2,
    });
  });

  describe('with no source', () => {
    function service() {
      const rows = new Map<number, any>([[1, { id: 1, title: 'Red', authorId: 1, secret: 'x' }]]);
      @Resource(BookDto, { path: 'authors/:author_id/books' })
      class Service extends ResourceController<BookDto> {
        override async list(query: ListQuery<BookDto>) {
          return Page.of(
            query,
            [...rows.values()].filter((row) => row.authorId === query.filters.get('author_id')?.value),
          );
        }
        override async view(id: number) {
          return rows.get(id);
        }
        override async create({ title, author_id }: BookDto) {
          return rows.set(2, { id: 2, title, authorId: author_id, secret: 'x' }).get(2);
        }
        override async update(id: number, input: Partial<BookDto>) {
          return rows.has(id) ? Object.assign(rows.get(id), input) : undefined;
        }
        override async delete(id: number): Promise<any> {
          rows.delete(id);
        }
      }
      return start(Service);
    }

    it("serve every route, and send only the DTO's fields", async () => {
      const { send, get } = await service();
      const created = await send('POST', '/authors/2/books', { title: 'Blue' });
      const data = { id: 2, title: 'Blue', author_id: 2 };
      expect([created.body, created.headers.get('location')]).toEqual([{ data }, '/authors/2/books/2']);
      expect((await get('/authors/2/books')).body.data).toEqual([data]);
      expect(faults(await send('PATCH', '/authors/2/books/2', { title: 5 }))).toEqual([422, 'title']);
      expect((await send('DELETE', '/authors/2/books/2')).status).toBe(204);
      expect((await get('/authors/2/books/2')).status).toBe(404);
    });

    it('check If-Match against what view gives', async () => {
      const { send, get } = await service();
      const headers = { 'if-match': (await get('/authors/1/books/1?fields=id')).headers.get('etag')! };
      const patch = async (title: string) => (await send('PATCH', '/authors/1/books/1', { title }, headers)).status;
      expect([await patch('Pink'), await patch('Rose')]).toEqual([200, 412]);
    });
  });

  describe('access and limits', () => {
    const statuses = async (server: any, method: string, path: string, ...keys: (string | undefined)[]) => {
      const answers: number[] = [];
      for (const key of keys)
        answers.push(
          (await server.send(method, path, method === 'GET' ? undefined : { title: 'x' }, key && by(key))).status,
        );
      return answers;
    };

    it("come from each operation's options, on top of the controller's", async () => {
      @Authorize()
      @Resource(BookDto, { list: { public: true, rateLimit: { limit: 1, ttl: 60_000 } }, delete: { authorize: admin } })
      class Guarded extends Books {}
      const server = await start(Guarded);
      expect(await statuses(server, 'GET', '/books', undefined, undefined)).toEqual([200, 429]);
      expect(await statuses(server, 'GET', '/books/1', undefined, 'ann', 'ann')).toEqual([401, 200, 200]);
      expect(await statuses(server, 'DELETE', '/books/1', 'ann', 'ann:admin')).toEqual([403, 200]);
    });

    it('are not shared by resources with one base class', async () => {
      class Base extends Books {
        @RateLimit({ limit: 2, ttl: 60_000 })
        override view(id: number, context: Context) {
          return super.view(id, context);
        }
      }
      @Resource(BookDto, { path: 'closed', view: { authorize: true }, list: { authorize: true } })
      class Closed extends Base {}
      @Resource(BookDto, { path: 'open' })
      class Open extends Base {}
      const server = await start([Closed, Open]);
      expect(await statuses(server, 'GET', '/closed/1', undefined)).toEqual([401]);
      expect(await statuses(server, 'GET', '/open', undefined)).toEqual([200]);
      expect(await statuses(server, 'GET', '/open/1', undefined, undefined, undefined)).toEqual([200, 200, 429]);
    });

    it('stay with a subclass that is a resource too, which can offer less', async () => {
      @Resource(BookDto, { path: 'fewer', operations: ['list', 'view'] })
      class Fewer extends resource(BookDto, library().source, { view: { authorize: admin } }) {
        override view(id: number, context: Context) {
          return super.view(id, context);
        }
      }
      const server = await start(Fewer);
      expect(await statuses(server, 'GET', '/fewer/1', 'ann', 'ann:admin')).toEqual([403, 200]);
      expect(await statuses(server, 'GET', '/fewer', undefined)).toEqual([200]);
      expect(await statuses(server, 'DELETE', '/fewer/1', undefined)).toEqual([405]);
    });

    it('hold for PUT as for the update that it runs', async () => {
      class Base extends Books {
        @Authorize(admin)
        @RateLimit({ limit: 4, ttl: 60_000 })
        override update(id: number, input: Partial<BookDto>, context: Context) {
          return super.update(id, input, context);
        }
      }
      @Resource(BookDto, { replace: {}, update: { authorize: { permissions: ['edit'] } } })
      class Guarded extends Base {
        @UseGuards({ canActivate: (context) => !context.getArgByIndex(0).headers['x-api-key'].startsWith('bo') })
        override update(id: number, input: Partial<BookDto>, context: Context) {
          return super.update(id, { ...input, title: 'checked' }, context);
        }
      }
      const server = await start(Guarded);
      expect(
        await statuses(server, 'PUT', '/books/1', 'ann:edit', 'ann:admin', 'bo:edit:admin', 'ann:edit:admin', 'ann'),
      ).toEqual([403, 403, 403, 200, 429]);
      expect((await server.get('/books/1')).body.data.title).toBe('checked');
    });

    it('hold for an overridden PUT too, unless it states its own', async () => {
      class Base extends Books {
        @Authorize(admin)
        @RateLimit({ limit: 3, ttl: 60_000 })
        override update(id: number, input: Partial<BookDto>, context: Context) {
          return super.update(id, input, context);
        }
        override replace(id: number, input: Partial<BookDto>, context: Context) {
          return super.replace(id, input, context);
        }
      }
      @Resource(BookDto, { path: 'silent', replace: {} })
      class Silent extends Base {}
      @Resource(BookDto, { path: 'stated', replace: { authorize: true, rateLimit: { limit: 9, ttl: 60_000 } } })
      class Stated extends Base {}
      const server = await start([Silent, Stated]);
      const keys = [undefined, 'ann', 'ann:admin', 'ann:admin'];
      expect(await statuses(server, 'PUT', '/silent/1', ...keys)).toEqual([401, 403, 200, 429]);
      expect(await statuses(server, 'PUT', '/stated/1', ...keys)).toEqual([401, 200, 200, 200]);
    });

    it('guard deleted rows and their restoring with rules of their own', async () => {
      const options = {
        deleted: { authorize: admin },
        restore: { authorize: { permissions: ['restore'] } },
        strict: true,
      };
      const server = await start(resource(BookDto, library().source, options));
      const ids = async (query: string) =>
        (await server.get(`/books?${query}`, by('ann:admin'))).body.data.map(({ id }) => id);
      await server.send('DELETE', '/books/1');
      expect([await ids(''), await ids('deleted=only'), await ids('deleted=include')]).toEqual([[2], [1], [1, 2]]);
      expect((await server.get('/books?deleted=include&limit=1', by('ann:admin'))).headers.get('link')).toContain(
        'deleted=include',
      );
      expect(await statuses(server, 'GET', '/books?deleted=only', undefined, 'ann')).toEqual([401, 403]);
      expect(await statuses(server, 'GET', '/books/1?deleted=include', 'ann', 'ann:admin')).toEqual([403, 200]);
      expect(await statuses(server, 'PATCH', '/books/1?deleted=include', 'ann:admin')).toEqual([404]);
      expect(faults(await server.get('/books?deleted=yes'))).toEqual([422, 'deleted']);
      expect(await statuses(server, 'POST', '/books/1/restore', 'ann:admin', 'ann:restore', 'ann:restore')).toEqual([
        403, 200, 404,
      ]);
      expect(await ids('')).toEqual([1, 2]);
    });

    it('keep deleted rows from everyone unless the resource opts in', async () => {
      const { send, get } = await start(resource(BookDto, library().source));
      await send('DELETE', '/books/1');
      expect((await get('/books?deleted=include', by('ann:admin'))).body.data).toHaveLength(1);
    });

    it('are missed with a warning, for writes alone', async () => {
      @Resource(BookDto, { create: { authorize: true } })
      class Partly extends Books {
        @Public()
        override delete(id: number, context: Context) {
          return super.delete(id, context);
        }
      }
      const warn = jest.fn();
      await start(Partly, { application: { logger: { log() {}, error() {}, warn } } });
      expect(warn.mock.calls.map(([message]) => message)).toEqual([
        'Partly.update lets anyone write. Add @Authorize, or @Public if that is meant.',
      ]);
    });
  });
});
