import type { ThrottlerStorage } from '@nestjs/throttler';
import type { WindowRecord } from './window-record';

/**
 * Gives up on a storage after `timeout` milliseconds. While the storage hangs, only one call at a time tries it and the
 * others fail at once, so neither requests nor commands pile up. Any response, however late, ends this state.
 */
export class DeadlineStorage implements ThrottlerStorage {
  private hanging = false;
  private waiting = 0;

  constructor(
    private readonly storage: ThrottlerStorage,
    private readonly timeout: number,
  ) {}

  async increment(...hit: Parameters<ThrottlerStorage['increment']>): Promise<WindowRecord> {
    if (this.hanging && this.waiting > 0) throw this.silence();
    const answer = Promise.resolve(this.storage.increment(...hit));
    let timer: NodeJS.Timeout | undefined;
    let answered = false;
    this.waiting++;
    try {
      return await new Promise((resolve, reject) => {
        const giveUp = () => {
          if (answered) return;
          this.hanging = true;
          reject(this.silence());
        };
        // After the event loop stalls, timers run before sockets are read, so the response may already have arrived.
        timer = setTimeout(() => setImmediate(giveUp), this.timeout);
        answer
          .finally(() => {
            answered = true;
            this.hanging = false;
          })
          .then(resolve, reject);
      });
    } finally {
      clearTimeout(timer);
      this.waiting--;
    }
  }

  private silence(): Error {
    return new Error(`no answer within ${this.timeout} ms`);
  }
}
