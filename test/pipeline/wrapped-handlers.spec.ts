import { Body, Controller, Get, Injectable, Post, Scope, ValidationPipe, type OnModuleInit } from '@nestjs/common';
import { DiscoveryModule, DiscoveryService, MetadataScanner } from '@nestjs/core';
import {
  Authorize,
  fromArray,
  List,
  RateLimit,
  Resource,
  ResourceController,
  Returns,
  Validation,
  type ListQuery,
} from 'nestjs-apivalk';
import { captureLog } from '../auth/fixtures';
import { BookDto, by, faults, library, useApps } from '../resource/fixtures';
import { platforms } from '../support/serve';

function wrap(original, { keepMetadata }) {
  const wrapper = function (this: unknown, ...parameters) {
    return original.apply(this, parameters);
  };
  for (const key of keepMetadata ? Reflect.getMetadataKeys(original) : [])
    Reflect.defineMetadata(key, Reflect.getMetadata(key, original), wrapper);
  return wrapper;
}

/** A decorator of the kind that tracers and loggers offer. */
const Traced =
  (keepMetadata: boolean): MethodDecorator =>
  (_target, _key, descriptor: PropertyDescriptor) => {
    descriptor.value = wrap(descriptor.value, { keepMetadata });
  };

const methodsOf = (object) => new MetadataScanner().getAllMethodNames(object);

/** As a tracer's hook on Nest's router, it changes each handler after all providers are built. */
function patching(patch: (controller: any, key: string) => void) {
  @Injectable()
  class Tracer {
    constructor(discovery: DiscoveryService) {
      for (const { metatype } of discovery.getControllers())
        for (const key of methodsOf(metatype!.prototype)) patch(metatype!.prototype, key);
    }
  }
  return { imports: [DiscoveryModule], providers: [Tracer] };
}

function controllers({
  decorator = (() => {}) as MethodDecorator,
  construct = (self) => self,
  scope = Scope.DEFAULT,
} = {}) {
  @Controller({ path: 'own', scope })
  class OwnController {
    constructor() {
      return construct(this);
    }

    @Post() @decorator create(@Body() book: BookDto) {
      return book;
    }

    @Post('loose') @decorator @Validation(false) loose(@Body() book: BookDto) {
      return book;
    }

    @Get('list') @decorator list(@List(BookDto) query: ListQuery<BookDto>) {
      return fromArray(library().books).list(query);
    }

    @Get('one') @decorator @Returns(BookDto, { status: 203 }) one() {
      return { id: 1, title: 'Red', secret: 'x' };
    }

    @Get('private') @decorator @Authorize() @RateLimit({ limit: 3, ttl: 60_000 }) private() {
      return 'seen';
    }
  }

  @Resource(BookDto, { scope, delete: { authorize: true } })
  class BooksController extends ResourceController<BookDto> {
    constructor() {
      super(library().source);
      return construct(this);
    }

    @decorator override create(input, context) {
      return super.create(input, context);
    }
  }
  return [OwnController, BooksController];
}

function bindAll(self) {
  for (const key of methodsOf(self)) self[key] = wrap(self[key], { keepMetadata: false }).bind(self);
  return self;
}

const proxy = (self) =>
  new Proxy(self, {
    get: (target, key) =>
      typeof target[key] === 'function' && key !== 'constructor'
        ? wrap(target[key], { keepMetadata: true })
        : target[key],
  });

describe.each(platforms)('wrapped handlers on %s', (platform) => {
  const start = useApps(platform);

  test.each([
    ['a decorator that copies metadata', () => [controllers({ decorator: Traced(true) })]],
    ['a decorator that drops metadata', () => [controllers({ decorator: Traced(false) })]],
    ['a constructor that binds each method', () => [controllers({ construct: bindAll })]],
    ['a proxy that gives a new wrapper each time', () => [controllers({ construct: proxy })]],
    ['a proxy of a request-scoped controller', () => [controllers({ construct: proxy, scope: Scope.REQUEST })]],
    [
      'a provider that wraps the prototypes',
      () => [controllers(), patching((owner, key) => (owner[key] = wrap(owner[key], { keepMetadata: true })))],
    ],
    [
      'a provider that puts proxies on the prototypes',
      () => [
        controllers(),
        patching((owner, key) => {
          const original = owner[key];
          owner[key] = new Proxy(original, {});
          for (const name of Reflect.getMetadataKeys(original))
            Reflect.defineMetadata(name, Reflect.getMetadata(name, original), owner[key]);
        }),
      ],
    ],
  ])('every declaration holds under %s', async (_name, make) => {
    const { get, send } = await start(...(make() as [any, any]));

    expect(faults(await send('POST', '/own', { id: 1, title: '' }))).toEqual([422, 'title']);
    expect((await send('POST', '/own', { id: 1, title: 'a', extra: 1 })).body).toEqual({ id: 1, title: 'a' });
    expect((await send('POST', '/own/loose', { title: '' })).body).toEqual({ title: '' });
    expect((await get('/own/list?id=2&fields=title')).body.data).toEqual([{ title: 'Blue' }]);
    expect(await get('/own/one')).toMatchObject({ status: 203, text: '{"id":1,"title":"Red"}' });

    const statuses = [];
    for (const headers of [{}, by('ann'), by('ann'), by('ann')])
      statuses.push((await get('/own/private', headers)).status);
    expect(statuses).toEqual([401, 200, 200, 429]);

    expect(faults(await send('POST', '/books', { title: '' }))).toEqual([422, 'title']);
    expect((await get('/books/1?fields=title')).body).toEqual({ data: { title: 'Red' } });
    expect((await send('DELETE', '/books/1')).status).toBe(401);
  });

  test('a request-scoped controller that binds its handlers is protected, or refuses the request', async () => {
    const { lines, application } = captureLog();
    const { get, send } = await start(controllers({ construct: bindAll, scope: Scope.REQUEST }), { application });

    expect(faults(await send('POST', '/own', { id: 1, title: '' }))).toEqual([422, 'title']);
    expect((await get('/own/private')).status).toBe(401);
    const refused = await get('/own/one');
    expect(refused.status).toBe(500);
    expect(refused.text).not.toContain('secret');
    expect(lines.join()).toMatch(/OwnController.one: .*was replaced without its metadata/);
  });

  test("a proxied ValidationPipe's options hold, and it does not transform a value again", async () => {
    const { send } = await start(controllers(), {
      configure: (app) =>
        app.useGlobalPipes(proxy(new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true }))),
    });
    expect(faults(await send('POST', '/own', { id: 1, title: 'a', extra: 1 }))).toEqual([422, 'extra']);
    expect((await send('POST', '/own', { id: 1, title: 'a' })).body).toEqual({ id: 1, title: 'a' });
  });

  test('a handler that is wrapped after the routes were registered changes nothing', async () => {
    @Injectable()
    class LateTracer implements OnModuleInit {
      constructor(private readonly discovery: DiscoveryService) {}
      onModuleInit() {
        for (const { instance } of this.discovery.getControllers()) bindAll(instance);
      }
    }
    const { get, send } = await start(controllers(), { imports: [DiscoveryModule], providers: [LateTracer] });
    expect((await get('/own/private')).status).toBe(401);
    expect(faults(await send('POST', '/books', { title: '' }))).toEqual([422, 'title']);
  });
});
