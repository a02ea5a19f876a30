import fc from 'fast-check';
import { MemoryStorage } from '../../lib/rate-limit/memory-storage';

describe('the memory storage', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());
  const hits = async (storage: MemoryStorage, key: string, ttl: number) =>
    (await storage.increment(key, ttl, 5)).totalHits;

  it('ends a window exactly ttl after its first hit', async () => {
    const storage = new MemoryStorage(10);
    const endsAt = Date.now() + 2500;
    await storage.increment('a', 2500, 1);
    jest.advanceTimersByTime(2499);
    const record = await storage.increment('a', 2500, 1);
    expect(record).toEqual({ totalHits: 2, isBlocked: true, timeToExpire: 1, timeToBlockExpire: 1, endsAt });
    jest.advanceTimersByTime(1);
    expect(await storage.increment('a', 2500, 1)).toMatchObject({ totalHits: 1, isBlocked: false, timeToExpire: 3 });
  });

  it('is not moved by a change of the system clock', async () => {
    const storage = new MemoryStorage(10);
    await hits(storage, 'a', 1000);
    jest.setSystemTime(Date.now() + 3_600_000);
    expect(await hits(storage, 'a', 1000)).toBe(2);
  });

  it('frees 10,000 one-time clients, and its timer, when their window has passed', async () => {
    const storage = new MemoryStorage(200_000);
    for (let client = 0; client < 10_000; client++) await hits(storage, `client ${client}`, 60_000);
    jest.advanceTimersByTime(59_000);
    expect([storage.size, jest.getTimerCount()]).toEqual([10_000, 1]);
    jest.advanceTimersByTime(2000);
    expect([storage.size, jest.getTimerCount()]).toEqual([0, 0]);
  });

  it('drops the oldest counters of the fullest window length when it is full', async () => {
    const storage = new MemoryStorage(100);
    await hits(storage, 'login', 1000);
    for (let client = 0; client < 1000; client++) await hits(storage, `client ${client}`, 60_000);
    expect(storage.size).toBe(100);
    expect(await hits(storage, 'login', 1000)).toBe(2);
    expect(await hits(storage, 'client 999', 60_000)).toBe(2);
    expect(await hits(storage, 'client 0', 60_000)).toBe(1);
  });

  it('drops ended counters before any live one', async () => {
    const storage = new MemoryStorage(3);
    for (const [key, ttl] of [
      ['a', 9000],
      ['b', 9000],
      ['brief', 10],
    ] as const)
      await hits(storage, key, ttl);
    jest.advanceTimersByTime(10);
    await hits(storage, 'c', 9000);
    expect(await hits(storage, 'a', 9000)).toBe(2);
  });

  it('counts as a plain table of windows does', async () => {
    const step = fc.tuple(fc.nat(4), fc.constantFrom(100, 1500), fc.nat(600));
    const property = fc.asyncProperty(fc.array(step, { maxLength: 80, size: 'max' }), async (steps) => {
      const storage = new MemoryStorage(100);
      const table: Record<string, { end: number; hits: number }> = {};
      for (const [client, ttl, pause] of steps) {
        jest.advanceTimersByTime(pause);
        const key = `${client} ${ttl}`;
        if (!table[key] || table[key].end <= Date.now()) table[key] = { end: Date.now() + ttl, hits: 0 };
        expect(await hits(storage, key, ttl)).toBe(++table[key].hits);
      }
      storage.clear();
    });
    await fc.assert(property, { seed: 5 });
  });
});
