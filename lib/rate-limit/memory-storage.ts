import type { ThrottlerStorage } from '@nestjs/throttler';
import { windowRecord, type WindowRecord } from './window-record';

interface Window {
  readonly key: string;
  readonly endsAt: number;
  hits: number;
  next: Window | undefined;
}

/** Windows of one length. They end in the order they began, so only the oldest is ever looked at. */
class WindowQueue {
  readonly byKey = new Map<string, Window>();
  // A Map has this order too, but finding its first entry scans those deleted before it.
  private oldest: Window | undefined;
  private newest: Window | undefined;

  open(key: string, endsAt: number): Window {
    const window: Window = { key, endsAt, hits: 0, next: undefined };
    if (this.newest) this.newest.next = window;
    this.oldest ??= window;
    this.byKey.set(key, (this.newest = window));
    return window;
  }

  dropOldest(): void {
    this.byKey.delete(this.oldest!.key);
    this.oldest = this.oldest!.next;
    if (!this.oldest) this.newest = undefined;
  }

  dropEnded(now: number): void {
    while (this.oldest && this.oldest.endsAt <= now) this.dropOldest();
  }
}

const SWEEP_INTERVAL = 1000;

/** Fixed windows in this process's memory: one number for each key, and at most `maxKeys` keys. */
export class MemoryStorage implements ThrottlerStorage {
  private readonly queues = new Map<number, WindowQueue>();
  private sweeper: NodeJS.Timeout | undefined;

  constructor(private readonly maxKeys: number) {}

  get size(): number {
    let size = 0;
    for (const queue of this.queues.values()) size += queue.byKey.size;
    return size;
  }

  increment(key: string, ttl: number, limit: number): Promise<WindowRecord> {
    const now = Math.floor(performance.now());
    let queue = this.queues.get(ttl);
    if (!queue) this.queues.set(ttl, (queue = new WindowQueue()));
    queue.dropEnded(now);

    let window = queue.byKey.get(key);
    if (!window) {
      if (this.size >= this.maxKeys) this.makeRoom(now);
      window = queue.open(key, now + ttl);
      this.sweeper ??= setInterval(() => this.sweep(), SWEEP_INTERVAL).unref();
    }
    return Promise.resolve(windowRecord(++window.hits, limit, window.endsAt - now));
  }

  clear(): void {
    this.queues.clear();
    clearInterval(this.sweeper);
    this.sweeper = undefined;
  }

  /** Evicts from the longest queue, so that a flood of clients on one limit does not wipe limits with other windows. */
  private makeRoom(now: number): void {
    const queues = [...this.queues.values()];
    for (const queue of queues) queue.dropEnded(now);
    if (this.size >= this.maxKeys) queues.reduce((a, b) => (b.byKey.size > a.byKey.size ? b : a)).dropOldest();
  }

  private sweep(): void {
    for (const queue of this.queues.values()) queue.dropEnded(performance.now());
    if (this.size === 0) this.clear();
  }
}
