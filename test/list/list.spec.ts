import {
  Catch,
  ClassSerializerInterceptor,
  Controller,
  Get,
  HttpException,
  Res,
  Scope,
  UseFilters,
  UseInterceptors,
} from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { map } from 'rxjs';
import { IsEnum, IsInt } from 'class-validator';
import {
  ApiField,
  ApiFilter,
  ApivalkModule,
  fromArray,
  List,
  ListQuery,
  Page,
  Paginate,
  Sortable,
} from 'nestjs-apivalk';
import { create, platforms, serve, useServer } from '../support/serve';

class BookDto {
  @ApiFilter() @Sortable() @IsInt() id!: number;
  @ApiField({ from: 'title' }) @ApiFilter() @Sortable() name!: string;
  @ApiFilter() @ApiFilter({ name: 'after', operators: ['gt'] }) @Sortable() @IsInt() year!: number;
  @ApiFilter(['eq', 'in']) @IsEnum(['new', 'used']) state!: string;
  @ApiField({ hidden: true }) cost!: number;
}

const books = [
  { id: 1, title: '100% Go', year: 2001, state: 'new', cost: 1 },
  { id: 2, title: '1000 Go', year: 2001, state: 'used', cost: 2 },
  { id: 3, title: 'Red, Blue', year: 2001, state: 'new', cost: 3 },
  { id: 4, title: 'Red', year: 2010, state: 'new', cost: 4 },
  { id: 5, title: 'Blue', year: 2020, state: 'used', cost: 5 },
];
const source = fromArray(books);

@Controller()
class BooksController {
  @Get('books') list(@List(BookDto) query: ListQuery<BookDto>) {
    return source.list(query);
  }

  @Get('offset')
  @Paginate({ strategy: 'offset', defaultLimit: 2, count: 'none' })
  offset(@List(BookDto) query: ListQuery<BookDto>) {
    return source.list(query);
  }

  @Get('feed')
  @Paginate({ strategy: 'cursor', defaultLimit: 2 })
  feed(@List(BookDto) query: ListQuery<BookDto>) {
    return source.list(query);
  }

  @Get('renamed')
  @Paginate({ parameters: { limit: 'per_page', order_by: 'sort' }, keys: { data: 'results', total: 'count' } })
  renamed(@List(BookDto) query: ListQuery<BookDto>) {
    return source.list(query);
  }

  @Get('strict') strict(@List(BookDto, { strict: true, ignore: ['token'] }) query: ListQuery<BookDto>) {
    return source.list(query);
  }

  @Get('own') own(@List(BookDto) query: ListQuery<BookDto>) {
    return Page.of(query, books.slice(0, 1), { total: 1 });
  }

  @Get('manual') async manual(@List(BookDto) query: ListQuery<BookDto>, @Res() response: any) {
    response.send(await source.list(query));
  }
}

const ids = (response) => response.body.data.map((row) => row.id);

describe.each(platforms)('a list on %s', (platform) => {
  const server = useServer(platform, { controllers: [BooksController] });

  it('answers with the declared fields, the paging and relative links', async () => {
    const { body, headers } = await server.get('/books?utm=a%20b&year[lt]=2020&limit=1&page=2');
    expect(body).toEqual({
      data: [{ id: 2, name: '1000 Go', year: 2001, state: 'used' }],
      pagination: { page: 2, page_size: 1, has_more: true, total: 4, total_pages: 4 },
    });
    const link = (page, relation) => `</books?utm=a%20b&year[lt]=2020&limit=1&page=${page}>; rel="${relation}"`;
    expect(headers.get('link')).toBe([link(1, 'first'), link(1, 'prev'), link(3, 'next'), link(4, 'last')].join(', '));
  });

  it('pages by offset, without totals when counting is off', async () => {
    const { body, headers } = await server.get('/offset?offset=1');
    expect(body.pagination).toEqual({ limit: 2, offset: 1, has_more: true });
    expect(headers.get('link')).toBe(
      '</offset?offset=0>; rel="first", </offset?offset=0>; rel="prev", </offset?offset=3>; rel="next"',
    );
  });

  it('links a cursor page to both ends and both neighbours', async () => {
    const follow = (response, relation) =>
      server.get(new RegExp(`<([^>]*)>; rel="${relation}"`).exec(response.headers.get('link'))![1]);
    const second = await follow(await server.get('/feed?order_by=-year'), 'next');
    expect(ids(second)).toEqual([3, 2]);
    const neighbours = await Promise.all(['first', 'prev', 'next', 'last'].map((relation) => follow(second, relation)));
    expect(neighbours.map(ids)).toEqual([[5, 4], [5, 4], [1], [2, 1]]);
    expect(neighbours[1].body.pagination).toMatchObject({ previous_cursor: null, has_more: true });
    expect(neighbours[3].body.pagination).toMatchObject({ next_cursor: null, has_more: false });
  });

  it('lists every fault in one 422', async () => {
    const { status, body } = await server.get('/books?year=abc&nmae[eq]=x&order_by=cost&limit=0');
    expect([status, body.status, body.message]).toEqual([422, 'error', 'Validation failed']);
    expect(body.errors).toEqual([
      { property: 'year', code: 'invalid_type', message: 'year must be an integer' },
      { property: 'nmae', code: 'unknown_field', message: 'Unknown filter "nmae". Did you mean "name"?' },
      { property: 'order_by', code: 'invalid_sort', message: 'Invalid sort field "cost"' },
      { property: 'limit', code: 'out_of_range', message: 'limit must be from 1 to 100' },
    ]);
  });

  it('renames parameters and body keys', async () => {
    const { body, headers } = await server.get('/renamed?per_page=2&sort=-id&limit=1');
    expect([body.results.map((row) => row.id), body.pagination.count]).toEqual([[5, 4], 5]);
    expect(headers.get('link')).toContain('</renamed?per_page=2&sort=-id&limit=1&page=2>; rel="next"');
    expect((await server.get('/renamed?per_page=x')).body.errors[0].property).toBe('per_page');
  });

  it('refuses unknown parameters when strict, apart from those it is told to ignore', async () => {
    expect((await server.get('/strict?token=1&after=2001')).body.data).toHaveLength(2);
    expect((await server.get('/strict?utm=1')).body.errors).toMatchObject([{ property: 'utm', code: 'unknown_field' }]);
  });

  it("keeps only the fields of a handler's own rows", async () => {
    expect((await server.get('/own')).body.data).toEqual([{ id: 1, name: '100% Go', year: 2001, state: 'new' }]);
  });

  it('writes the same body when the handler sends the page itself', async () => {
    expect((await server.get('/manual?after=2010')).body).toEqual((await server.get('/books?after=2010')).body);
  });

  it("keeps a client's text from breaking out of the Link header", async () => {
    const { headers } = await server.get("/books?limit=1&x=%0D%0AEvil:1&y=a;b'c|");
    expect(headers.get('link')).toContain('</books?limit=1&x=%0D%0AEvil:1&y=a%3Bb%27c%7C&page=2>; rel="next"');
    expect(headers.get('evil')).toBeNull();
  });

  it('keeps only the next link when the URL is very long', async () => {
    const { headers } = await server.get(
      `/books?limit=1&page=2&id[in]=${Array.from({ length: 1000 }, (_, at) => at).join(',')}`,
    );
    expect(headers.get('link')!.match(/rel="\w+"/g)).toEqual(['rel="next"']);
  });

  it('keeps a global prefix in its links', async () => {
    const prefixed = await serve(platform, {
      controllers: [BooksController],
      configure: (app) => app.setGlobalPrefix('api'),
    });
    const { headers } = await prefixed.get('/api/books?limit=4').finally(prefixed.close);
    expect(headers.get('link')).toContain('</api/books?limit=4&page=2>; rel="next"');
  });

  it('takes its options from other providers', async () => {
    const settings = { module: class Settings {}, providers: [{ provide: 'size', useValue: 3 }], exports: ['size'] };
    const apivalk = ApivalkModule.forRootAsync({
      imports: [settings],
      inject: ['size'],
      useFactory: async (size) => ({ pagination: { defaultLimit: size } }),
    });
    const other = await serve(platform, { apivalk, controllers: [BooksController] });
    expect(ids(await other.get('/books').finally(other.close))).toEqual([1, 2, 3]);
    expect(ids(await server.get('/books'))).toHaveLength(5);
  });
});

it.each([
  ['express', 'simple'],
  ['express', 'extended'],
  ['fastify', undefined],
] as const)('reads brackets alike on %s with the %s query parser', async (platform, parser) => {
  const server = await serve(platform, {
    controllers: [BooksController],
    configure: (app) => parser && app.set('query parser', parser),
  });
  expect(ids(await server.get('/books?year[gte]=2010').finally(server.close))).toEqual([4, 5]);
});

it('resolves settings from the handler, then the controller, the DTO and the module', async () => {
  @Paginate({ defaultLimit: 4, keys: { data: 'dto', pagination: 'dto_paging', page: 'dto_page' } })
  class PagedDto extends BookDto {}

  @Controller()
  @Paginate({ keys: { data: 'controller', pagination: 'controller_paging' } })
  class LayeredController {
    @Get() @Paginate({ keys: { data: 'handler' } }) list(@List(PagedDto) query: ListQuery<PagedDto>) {
      return source.list(query);
    }
  }

  const options = {
    pagination: { defaultLimit: 1, keys: { data: 'module', page: 'module_page', total: 'module_total' } },
  };
  const server = await serve('express', { controllers: [LayeredController], options });
  const { body } = await server.get('/').finally(server.close);
  expect(body.handler).toHaveLength(4);
  expect(body.controller_paging).toMatchObject({ dto_page: 1, module_total: 5 });
});

it('stops the boot on a mistake in a listed DTO', async () => {
  class UserDto {
    @ApiField() id!: number;
    @IsInt() pin!: number;
  }

  @Controller()
  class UsersController {
    @Get() list(@List(UserDto) query: ListQuery<UserDto>) {
      return source.list(query);
    }
  }

  await expect(create('express', { controllers: [UsersController] })).rejects.toThrow(
    /^UserDto\.pin: .*Add @ApiField\(\)/,
  );
});

it('stops the boot on a mistake in the options', async () => {
  await expect(create('express', { options: { timezone: 'Mars/Olympus' } })).rejects.toThrow(
    '"Mars/Olympus" is no time zone',
  );
});

describe.each(platforms)("beside the app's own enhancers on %s", (platform) => {
  const wrapping = {
    intercept: (_, next) => next.handle().pipe(map((body) => ({ keys: Object.keys(body as object) }))),
  };

  @Catch(HttpException)
  class OwnFilter {
    catch(error: HttpException, host) {
      host.switchToHttp().getResponse().status(418).send({ caught: error.getStatus() });
    }
  }

  // Each test has its own class, since what one app attaches to a handler stays there.
  function controller(...decorators: any[]) {
    @Controller()
    class OwnController {
      @Get() list(@List(BookDto) query: ListQuery<BookDto>) {
        return source.list(query);
      }

      @Get('late') late(@List(BookDto) query: ListQuery<BookDto>) {
        return source.list(query.where({ year: 'soon' as any }));
      }
    }
    decorators.forEach((decorator) => decorator(OwnController));
    return OwnController;
  }

  async function get(path: string, setup: object) {
    const server = await serve(platform, setup);
    return server.get(path).finally(server.close);
  }

  it.each([
    ['global', () => ({ controllers: [controller()], configure: (app) => app.useGlobalInterceptors(wrapping) })],
    [
      'provided',
      () => ({ controllers: [controller()], providers: [{ provide: APP_INTERCEPTOR, useValue: wrapping }] }),
    ],
    [
      'request-scoped',
      () => ({
        controllers: [controller()],
        providers: [{ provide: APP_INTERCEPTOR, useFactory: () => wrapping, scope: Scope.REQUEST }],
      }),
    ],
    ["the controller's", () => ({ controllers: [controller(UseInterceptors(wrapping))] })],
  ])('shows the body, not the page, to an interceptor that is %s', async (_, setup) => {
    const { body, headers } = await get('/?limit=1', setup());
    expect([body, headers.has('link')]).toEqual([{ keys: ['data', 'pagination'] }, true]);
  });

  it('works with ClassSerializerInterceptor', async () => {
    const { body } = await get('/?id=1&fields=id', {
      controllers: [controller(UseInterceptors(ClassSerializerInterceptor))],
    });
    expect(body).toEqual({ data: [{ id: 1 }], pagination: expect.objectContaining({ total: 1 }) });
  });

  it.each([
    ['global', () => ({ controllers: [controller()], configure: (app) => app.useGlobalFilters(new OwnFilter()) })],
    ["the controller's", () => ({ controllers: [controller(UseFilters(OwnFilter))] })],
  ])("gives a handler's 422 as an HttpException to a filter that is %s", async (_, setup) => {
    expect((await get('/late', setup())).body).toEqual({ caught: 422 });
  });

  it("answers a handler's 422 itself when there is no filter", async () => {
    expect((await get('/late', { controllers: [controller()] })).body.errors).toMatchObject([{ property: 'year' }]);
  });
});
