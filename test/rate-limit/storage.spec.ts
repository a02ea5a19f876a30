import { minutes, ThrottlerStorageService } from '@nestjs/throttler';
import { RateLimit } from 'nestjs-apivalk';
import { DeadlineStorage } from '../../lib/rate-limit/deadline-storage';
import { captureLog, controllerWith, times, useApps } from '../auth/fixtures';

const start = useApps();
const controllers = [
  controllerWith([RateLimit({ limit: 2, ttl: minutes(1) }), RateLimit({ limit: 9, ttl: minutes(5) })]),
];
const record = { totalHits: 1, timeToExpire: 60, isBlocked: false, timeToBlockExpire: 0 };

describe('any ThrottlerStorage', () => {
  it("works, as the throttler's own does when given as a provider", async () => {
    const options = { rateLimit: { storage: ThrottlerStorageService } };
    const app = await start({ options, controllers, providers: [ThrottlerStorageService] });
    expect([await app.status('/'), await app.status('/')]).toEqual([200, 200]);
    const { status, headers } = await app.get('/');
    expect([status, headers.get('retry-after'), headers.get('x-ratelimit-remaining')]).toEqual([429, '60', '0']);
    expect(Math.abs(Number(headers.get('x-ratelimit-reset')) - Date.now() / 1000 - 60)).toBeLessThan(10);
  });

  it.each<[string, () => any]>([
    ['rejects', () => Promise.reject(new Error('down'))],
    ['throws', () => JSON.parse('down')],
    ['answers nonsense', async () => ({})],
    ['hangs', () => new Promise(() => {})],
  ])('that %s is asked once a request, logged once, and allows or denies as configured', async (_, failure) => {
    for (const [onStorageFailure, ...expected] of [
      [undefined, 200, '2', null],
      ['deny', 503, '0', '1'],
    ] as const) {
      const increment = jest.fn(failure);
      const { lines, application } = captureLog();
      const rateLimit = { storage: { increment }, onStorageFailure, storageTimeout: 20 };
      const app = await start({ options: { rateLimit }, controllers, application });
      await app.get('/');
      const { status, headers } = await app.get('/');
      expect([status, headers.get('x-ratelimit-remaining'), headers.get('retry-after')]).toEqual(expected);
      expect(increment).toHaveBeenCalledTimes(2);
      expect(lines.filter((line) => line.includes('The storage failed'))).toHaveLength(1);
    }
  });
});

describe('a hanging storage', () => {
  it('gets one call at a time until it answers again', async () => {
    const increment = jest.fn<any, any>(() => new Promise(() => {}));
    const storage = new DeadlineStorage({ increment }, 20);
    const hit = () => storage.increment('key', 1000, 1, 1000, 'default').catch(() => 'failed');
    await hit();
    expect(new Set(await times(50, hit))).toEqual(new Set(['failed']));
    expect(increment).toHaveBeenCalledTimes(2);

    increment.mockResolvedValue(record);
    await hit();
    expect(new Set(await times(50, hit))).toEqual(new Set([record]));
  });
});

describe('the default storage', () => {
  it('holds no more than maxKeys counters', async () => {
    const limit = RateLimit({ limit: 1, ttl: minutes(1), by: ({ request }) => request.originalUrl });
    const app = await start({ options: { rateLimit: { maxKeys: 2 } }, controllers: [controllerWith([limit])] });
    const statuses = [];
    for (const client of 'abaca') statuses.push(await app.status(`/?${client}`));
    expect(statuses).toEqual([200, 200, 429, 200, 200]);
  });

  it('stops its timer when the app closes', async () => {
    const [set, clear] = [jest.spyOn(global, 'setInterval'), jest.spyOn(global, 'clearInterval')];
    const app = await start({ controllers });
    await app.get('/');
    await app.close();
    expect(set).toHaveBeenCalledTimes(1);
    expect(clear).toHaveBeenCalledWith(set.mock.results[0]!.value);
    jest.restoreAllMocks();
  });
});
