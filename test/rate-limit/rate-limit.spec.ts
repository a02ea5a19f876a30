import { Controller, Get, NotFoundException, Post } from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { days, minutes, seconds, SkipThrottle } from '@nestjs/throttler';
import { Authorize, jwtAuthenticator, RateLimit, type RateLimitOptions } from 'nestjs-apivalk';
import { apiKey, bearer, controllerWith, keys, secret, times, useApps, useClock } from '../auth/fixtures';
import { platforms, type Setup } from '../support/serve';

const perMinute = (limit: number, rest: object = {}) => RateLimit({ limit, ttl: minutes(1), ...rest });

@Controller()
class LimitedController {
  @Get('free') free() {}
  @Get('five') @perMinute(5) five() {}
  @Get('one') @perMinute(1) one() {}
  @Get('stacked') @RateLimit({ limit: 3, ttl: days(1) }) @perMinute(2) stacked() {}
  @Get('twice') @perMinute(2) @perMinute(3) twice() {}
  @Get('search') @perMinute(2, { name: 'search' }) search() {}
  @Get('suggest') @perMinute(2, { name: 'search' }) @perMinute(2, { name: 'search' }) suggest() {}
  @Get('login') @Authorize() @perMinute(2) login() {}
  @Get('quota') @Authorize({ scopes: ['read'] }) @perMinute(100) @perMinute(1, { by: 'identity' }) quota() {}
  @Post('reset') @perMinute(1, { by: async ({ request }: any) => request.body.email }) reset() {}
  @Get('missing') @perMinute(5) missing() {
    throw new NotFoundException();
  }
  @Get('broken') @perMinute(5) broken() {
    throw new Error('broken');
  }
}

@Controller('base')
@perMinute(1)
class BaseController {
  @Get('a') a() {}
  @Get('b') b() {}
  @Get('skipped') @SkipThrottle() skipped() {}
}

@Controller('derived')
@perMinute(5)
class DerivedController extends BaseController {}

@Controller('skipping')
@SkipThrottle()
class SkippingController {
  @Get('all') all() {}
  @Get('back') @SkipThrottle({ default: false }) back() {}
  @Get('own') @perMinute(2) own() {}
}

const shown = ({ headers }: { headers: Headers }) =>
  ['limit', 'remaining'].map((name) => headers.get(`x-ratelimit-${name}`));

describe.each(platforms)('@RateLimit on %s', (platform) => {
  const start = useApps(platform);
  const advance = useClock();

  async function serve(rateLimit?: RateLimitOptions, setup?: Setup) {
    const options = { auth: { authenticators: [jwtAuthenticator({ secret }), keys] }, rateLimit };
    const controllers = [LimitedController, BaseController, DerivedController, SkippingController];
    const app = await start({ options, controllers, ...setup });

    async function run(count: number, path: string, headers?: Record<string, string>) {
      const statuses = [];
      while (statuses.length < count) statuses.push(await app.status(path, headers));
      return statuses;
    }
    return { ...app, run };
  }

  it('lets exactly the limit through, and again in the next window', async () => {
    const app = await serve();
    const passed = async () => (await times(30, () => app.status('/five'))).filter((status) => status !== 429);
    expect(await passed()).toEqual([200, 200, 200, 200, 200]);
    advance(minutes(1));
    expect(await passed()).toHaveLength(5);
  });

  it('shows the limit, what remains and the epoch second of the reset', async () => {
    const app = await serve();
    const before = Date.now() / 1000;
    const first = await app.get('/five');
    const reset = Number(first.headers.get('x-ratelimit-reset'));
    expect([...shown(first), first.headers.get('retry-after')]).toEqual(['5', '4', null]);
    expect(reset).toBeGreaterThanOrEqual(before + 60);
    expect(reset).toBeLessThanOrEqual(Date.now() / 1000 + 61);
  });

  it('tells a refused client when its window ends, which refusals do not put off', async () => {
    const app = await serve();
    await app.get('/one');
    advance(seconds(30));
    const refused = await app.get('/one');
    const wait = Number(refused.headers.get('retry-after'));
    expect([refused.status, refused.body.message, ...shown(refused)]).toEqual([429, 'Too many requests', '1', '0']);
    expect(wait).toBeLessThanOrEqual(30);
    advance(seconds(wait));
    expect(await app.status('/one')).toBe(200);
  });

  it.each([
    ['/missing', {}, 404],
    ['/broken', {}, 500],
    ['/login', {}, 401],
    ['/quota', apiKey('plain'), 403],
  ])('has the headers on the error of %s', async (path, headers, status) => {
    const response = await (await serve()).get(path, headers);
    expect(response.status).toBe(status);
    for (const name of ['limit', 'remaining', 'reset'])
      expect(response.headers.get(`x-ratelimit-${name}`)).toMatch(/^\d+$/);
  });

  it('stacks limits, shows the tightest, and spends no daily quota on a refused burst', async () => {
    const app = await serve();
    expect(shown(await app.get('/stacked'))).toEqual(['2', '1']);
    expect(await app.run(4, '/stacked')).toEqual([200, 429, 429, 429]);
    advance(minutes(1));
    const last = await app.get('/stacked');
    expect([last.status, ...shown(last)]).toEqual([200, '3', '0']);
    expect(Number((await app.get('/stacked')).headers.get('retry-after'))).toBeGreaterThan(80_000);
  });

  it('counts a request once in each of two limits with one window', async () => {
    expect(await (await serve()).run(3, '/twice')).toEqual([200, 200, 429]);
  });

  it('shares a named limit between routes, and counts a request once in it', async () => {
    const app = await serve();
    expect([await app.status('/suggest'), ...(await app.run(2, '/search'))]).toEqual([200, 200, 429]);
    expect(await app.status('/suggest')).toBe(429);
  });

  it("counts a controller's limit for each route, in derived controllers too", async () => {
    const app = await serve();
    for (const path of ['/base/a', '/base/b', '/derived/a']) expect(await app.run(2, path)).toEqual([200, 429]);
  });

  it('keeps apart two controllers with one name, and two apps', async () => {
    const controllers = ['v1', 'v2'].map((path) => controllerWith([perMinute(1)], [Controller(path)]));
    for (const app of [await serve({}, { controllers }), await serve({}, { controllers })]) {
      expect([await app.status('/v1'), await app.status('/v2'), await app.status('/v1')]).toEqual([200, 200, 429]);
    }
  });

  it('counts failed logins, and checks no credential past the limit', async () => {
    const authenticate = jest.fn(keys.authenticate);
    const app = await serve({}, { options: { auth: { authenticators: [{ ...keys, authenticate }] } } });
    expect(await app.run(3, '/login', apiKey('wrong'))).toEqual([401, 401, 429]);
    expect(await app.status('/login', apiKey('plain'))).toBe(429);
    expect(authenticate).toHaveBeenCalledTimes(2);
  });

  it('counts by identity within a scheme, before authorization, and guests by IP', async () => {
    const app = await serve();
    expect(await app.run(2, '/quota', apiKey('reader'))).toEqual([200, 429]);
    expect(await app.run(2, '/quota', await bearer({ sub: 'reader', scope: 'read' }))).toEqual([200, 429]);
    expect(await app.run(2, '/quota', apiKey('plain'))).toEqual([403, 429]);
    expect(await app.run(2, '/quota', apiKey('wrong'))).toEqual([401, 429]);
  });

  it("counts by a function's key, and by IP when it gives no text or number", async () => {
    const app = await serve();
    const statuses = [];
    for (const email of ['a', 'b', 'a', 0, undefined, '', { a: 1 }, ['c'], '127.0.0.1']) {
      statuses.push((await app.send('POST', '/reset', { email })).status);
    }
    expect(statuses).toEqual([201, 201, 429, 201, 201, 429, 429, 429, 201]);
  });

  it('gives a function the route, the identity and the address', async () => {
    const by = jest.fn(() => 'key');
    await (await serve({}, { controllers: [controllerWith([perMinute(1, { by })])] })).get('/', apiKey('plain'));
    expect(by.mock.calls).toMatchObject([
      [
        {
          route: { label: 'OneController.one' },
          identity: { id: 'plain' },
          ip: '127.0.0.1',
          request: { method: 'GET' },
        },
      ],
    ]);
  });

  it('never touches the storage for a route without a limit', async () => {
    const increment = jest.fn();
    const app = await serve({ storage: { increment } });
    for (const path of ['/free', '/base/skipped']) expect(shown(await app.get(path))).toEqual([null, null]);
    expect(increment).not.toHaveBeenCalled();
  });

  it("adds the module's default to every route", async () => {
    const app = await serve({ default: { limit: 2, ttl: minutes(1) } });
    expect(await app.run(3, '/free')).toEqual([200, 200, 429]);
    expect(await app.run(3, '/five')).toEqual([200, 200, 429]);
    expect(await app.run(2, '/one')).toEqual([200, 429]);
  });

  it("keeps the default from routes without our decorators under appliesTo: 'annotated'", async () => {
    const options: any = { appliesTo: 'annotated', rateLimit: { default: [{ limit: 1, ttl: minutes(1) }] } };
    const controllers = [controllerWith([]), controllerWith([perMinute(5)], [Controller('ours')])];
    const app = await serve({}, { options, controllers });
    expect([...(await app.run(2, '/')), ...(await app.run(2, '/ours'))]).toEqual([200, 200, 200, 429]);
  });

  it("honours @SkipThrottle, though a controller's does not reach a handler's own limit", async () => {
    const app = await serve({ default: { limit: 1, ttl: minutes(1), name: 'global' } });
    expect(await app.run(2, '/base/skipped')).toEqual([200, 200]);
    expect(await app.run(2, '/skipping/all')).toEqual([200, 200]);
    expect(await app.run(3, '/skipping/own')).toEqual([200, 200, 429]);
    expect(await app.run(2, '/skipping/back')).toEqual([200, 429]);
  });

  it('skips one limit by its name', async () => {
    const controllers = [controllerWith([SkipThrottle({ global: true }), perMinute(2)])];
    const app = await serve({ default: { limit: 1, ttl: minutes(1), name: 'global' } }, { controllers });
    expect(await app.run(3, '/')).toEqual([200, 200, 429]);
  });

  describe('behind a proxy', () => {
    const trusting = (): Setup =>
      platform === 'fastify'
        ? { adapter: new FastifyAdapter({ trustProxy: '127.0.0.1' }) }
        : { configure: (app) => app.set('trust proxy', 1) };

    async function second(setup: Setup, first: string, next: string) {
      const app = await serve({}, setup);
      await app.get('/one', { 'x-forwarded-for': first });
      return app.status('/one', { 'x-forwarded-for': next });
    }

    it('ignores forwarded addresses unless the app trusts its proxy', async () => {
      expect(await second({}, '192.0.2.1', '192.0.2.2')).toBe(429);
    });

    it.each([
      ['two addresses apart', '192.0.2.1', '192.0.2.2', 200],
      ['two /64 networks apart', '2001:db8:0:1::1', '2001:db8:0:2::1', 200],
      ['one /64 network together', '2001:db8:0:1::1', '2001:DB8:0:1:ffff::2', 429],
      ['IPv4 together with its IPv6 form', '192.0.2.1', '::ffff:192.0.2.1', 429],
      ['the ports of one address together', '192.0.2.1:1000', '192.0.2.1:1001', 429],
      ['the ports of one IPv6 address together', '[2001:db8::1]:1000', '2001:db8::1', 429],
      ['a client together whatever it puts before the proxy', 'a, 192.0.2.1', 'b, 192.0.2.1', 429],
    ])('counts %s', async (_, first, next, status) => {
      expect(await second(trusting(), first, next)).toBe(status);
    });
  });
});

describe('mistakes in rate limits', () => {
  const start = useApps();

  it.each([
    [{ limit: 0, ttl: 1 }, /@RateLimit on OneController.one: limit is 0/],
    [{ limit: '5', ttl: 1 }, /limit is the text "5"/],
    [{ limit: 5 }, /ttl is undefined/],
    [{ limit: 5, ttl: Infinity }, /ttl is Infinity/],
    [{ limit: 5, ttl: 1, by: 'user' }, /by is "user"/],
    [{ limit: 5, ttl: 1, name: '' }, /name is empty/],
    [{ limit: 5, ttl: 1, blockDuration: 1 }, /no option "blockDuration"/],
  ])('refuses the limit %j', (rule: any, message) => {
    expect(() => controllerWith([RateLimit(rule)])).toThrow(message);
  });

  it('takes a window that a time helper gives as a fraction', async () => {
    expect(Number.isInteger(seconds(1.005))).toBe(false);
    const app = await start({ controllers: [controllerWith([RateLimit({ limit: 1, ttl: seconds(1.005) })])] });
    expect(await app.status('/')).toBe(200);
  });

  it.each<[any, RegExp]>([
    [{ default: { limit: NaN, ttl: 1 } }, /rateLimit.default: limit is NaN/],
    [{ default: { limit: 9, ttl: minutes(1), name: 'api' } }, /"api" has another limit, ttl or by/],
    [{ limit: 5, ttl: 1 }, /no option "limit"/],
    [{ onStorageFailure: 'block' }, /Use 'allow' or 'deny'/],
    [{ storageTimeout: 2 ** 31 }, /storageTimeout is 2147483648/],
    [{ storage: {} }, /not a ThrottlerStorage/],
  ])('stops the boot on the options %j', async (rateLimit, message) => {
    const controllers = [controllerWith([perMinute(1, { name: 'api' })])];
    await expect(start({ options: { rateLimit }, controllers })).rejects.toThrow(message);
  });
});
