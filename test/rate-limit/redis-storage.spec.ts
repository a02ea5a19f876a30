import { fork } from 'node:child_process';
import { createHash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { Redis, type RedisOptions } from 'ioredis';
import { RateLimit } from 'nestjs-apivalk';
import { redisRateLimitStorage } from 'nestjs-apivalk/redis';
import { apiKey, controllerWith, keys, times, until, useApps } from '../auth/fixtures';
import { platforms } from '../support/serve';
import { tcpProxy } from './tcp-proxy';

const url = process.env.REDIS_URL!;
if (process.env.CI && !url) throw new Error('CI needs REDIS_URL');

it('refuses something that is not an ioredis client', () => {
  expect(() => redisRateLimitStorage('redis://127.0.0.1' as any)).toThrow(/needs an ioredis client/);
});

(url ? describe : describe.skip)('redisRateLimitStorage', () => {
  const start = useApps();
  const cleanUps: (() => unknown)[] = [];
  let redis: Redis;
  let prefix: string;

  function connect(address: string, options: RedisOptions = {}) {
    const client = new Redis(address, options).on('error', () => {});
    cleanUps.push(() => client.disconnect());
    return client;
  }

  beforeEach(() => {
    redis = connect(url);
    prefix = `test-${randomUUID()}:`;
  });
  afterEach(async () => {
    for (const key of await redis.keys(`${prefix}*`)) await redis.del(key);
    for (const cleanUp of cleanUps.splice(0)) await cleanUp();
  });

  const hit = (ttl: number) => redisRateLimitStorage(redis, { prefix }).increment('key', ttl, 1, ttl, 'default');

  it('lets exactly 5 of 100 concurrent requests through two processes', async () => {
    const children = platforms.map((platform) =>
      fork(`${__dirname}/instance.cjs`, [platform, prefix], { execArgv: [] }),
    );
    cleanUps.push(() => children.forEach((child) => child.kill()));
    const exits = children.map((child) => once(child, 'exit'));
    const crash = Promise.race(exits).then(() => Promise.reject(new Error('An instance ended early')));
    const origins = await Promise.race([crash, Promise.all(children.map((child) => once(child, 'message')))]);

    const responses = await times(100, (index) => fetch(origins[index % 2]![0]));
    const passed = responses.filter(({ status }) => status !== 429);
    expect(passed.map(({ status }) => status)).toEqual([200, 200, 200, 200, 200]);
    expect(passed.map(({ headers }) => headers.get('x-ratelimit-remaining')).sort()).toEqual([...'01234']);

    children.forEach((child) => child.disconnect());
    expect((await Promise.all(exits)).map(([code]) => code)).toEqual([0, 0]);
  }, 120_000);

  it('stores the keys and values of format v1, with one command for each limit', async () => {
    const client = connect(url, { keyPrefix: prefix });
    const limits = [
      RateLimit({ limit: 9, ttl: 60_000 }),
      RateLimit({ limit: 9, ttl: 60_000, by: 'identity', name: 'quota' }),
      RateLimit({ limit: 9, ttl: 60_000, by: () => 'tenant-7' }),
    ];
    const options = { auth: { authenticators: [keys] }, rateLimit: { storage: redisRateLimitStorage(client) } };
    const app = await start({ options, controllers: [controllerWith(limits)] });
    const stored = [
      'route:OneController.one:ip:60000:1\nip:127.0.0.1',
      'name:quota:identity:60000\nidentity:apiKey:plain',
      'route:OneController.one:custom:60000:1\ncustom:tenant-7',
    ].map((text) => `${prefix}apivalk:rate-limit:v1:${createHash('sha256').update(text).digest('base64url')}`);
    await redis.set(stored[0]!, 7, 'PX', 60_000);
    await client.ping();
    const commands = jest.spyOn(client, 'sendCommand');

    expect((await app.get('/', apiKey('plain'))).headers.get('x-ratelimit-remaining')).toBe('1');
    expect((await redis.keys(`${prefix}*`)).sort()).toEqual(stored.toSorted());
    expect(await redis.mget(stored)).toEqual(['8', '1', '1']);
    expect(commands).toHaveBeenCalledTimes(3);
  });

  it('expires a counter with its window, which later hits do not extend', async () => {
    await hit(60_000);
    await redis.pexpire(`${prefix}v1:key`, 5000);
    const { isBlocked, timeToBlockExpire } = await hit(60_000);
    expect(isBlocked).toBe(true);
    expect(timeToBlockExpire).toBeLessThanOrEqual(5);
    await redis.pexpire(`${prefix}v1:key`, 1);
    await until(async () => !(await redis.exists(`${prefix}v1:key`)));
    expect(await hit(60_000)).toMatchObject({ totalHits: 1, isBlocked: false, timeToExpire: 60 });
  });

  it('gives an expiry to a counter that has none', async () => {
    await redis.set(`${prefix}v1:key`, 3);
    expect(await hit(60_000)).toMatchObject({ totalHits: 4, timeToExpire: 60 });
    expect(await redis.pttl(`${prefix}v1:key`)).toBeGreaterThan(0);
  });

  it('works with a client that connects lazily and gives numbers as text', async () => {
    const storage = redisRateLimitStorage(connect(url, { lazyConnect: true, stringNumbers: true }), { prefix });
    expect(await storage.increment('key', 60_000, 1, 0, 'default')).toMatchObject({ totalHits: 1, timeToExpire: 60 });
  });

  describe.each([
    ['allow', 200],
    ['deny', 503],
  ] as const)('set to %s', (onStorageFailure, during) => {
    it.each([
      ['stops', 'stop', 'start', {}],
      ['hangs', 'hang', 'resume', {}],
      ['is replaced without closing its connections', 'hang', 'replace', { socketTimeout: 2000 }],
    ] as const)(`answers ${during} while Redis %s, and then counts again`, async (_, fail, mend, clientOptions) => {
      const proxy = await tcpProxy(new URL(url));
      const client = connect(proxy.url, clientOptions);
      cleanUps.push(proxy.stop);
      await client.ping();
      const rateLimit = { storage: redisRateLimitStorage(client, { prefix }), onStorageFailure };
      const controllers = [controllerWith([RateLimit({ limit: 1, ttl: 60_000 })])];
      const app = await start({ options: { rateLimit }, controllers });
      expect([await app.status('/'), await app.status('/')]).toEqual([200, 429]);

      await proxy[fail]();
      expect(new Set(await times(20, () => app.status('/')))).toEqual(new Set([during]));
      await proxy[mend]();
      await until(async () => (await app.status('/')) === 429);
    });
  });
});
