import { ThrottlerException } from '@nestjs/throttler';
import { setExposedHeader, type PlatformRequest, type PlatformResponse } from '../http/request-response';
import { toHttpException } from '../http/to-http-exception';
import { exchangeOf } from '../pipeline/exchange';
import { RequestError } from '../query/errors/errors';
import type { Route } from '../routes/route';
import { addressOf, counterKey } from './counter-key';
import type { Counter } from './counters';
import type { RateLimiter } from './rate-limiter';

/** Checks one request against its route's limits. The headers always show the tightest limit so far. */
export class RateLimitCheck {
  private readonly ip: string;
  private remaining = Infinity;
  private resetsAt = 0;
  private storageFailed = false;

  constructor(
    private readonly limiter: RateLimiter,
    private readonly route: Route,
    private readonly request: PlatformRequest,
    private readonly response: PlatformResponse,
  ) {
    this.ip = addressOf(request);
  }

  /** Counts the request against one limit, and throws if it may not pass. */
  async count(counter: Counter): Promise<void> {
    const { route, request, ip } = this;
    const { by, limit, ttl } = counter;
    const { identity } = exchangeOf(request);
    const custom = typeof by === 'function' ? await by({ route, request, identity, ip }) : undefined;
    // A request waits for a failing storage once, however many limits it has.
    const record = this.storageFailed
      ? undefined
      : await this.limiter.hit(counter, counterKey(counter, ip, identity, custom));

    if (!record) {
      this.storageFailed = true;
      if (this.limiter.onStorageFailure === 'allow') return this.showIfTighter(limit, limit, Date.now() + ttl);
      this.showRefusal(limit, 1);
      throw toHttpException(new RequestError(503, 'Rate limiting is temporarily unavailable'));
    }
    const { totalHits, timeToExpire, isBlocked, timeToBlockExpire, endsAt } = record;
    if (isBlocked || totalHits > limit) {
      this.showRefusal(limit, timeToBlockExpire > 0 ? timeToBlockExpire : timeToExpire, endsAt);
      throw new ThrottlerException('Too many requests');
    }
    this.showIfTighter(limit, limit - totalHits, endsAt ?? Date.now() + timeToExpire * 1000);
  }

  private showRefusal(limit: number, seconds: number, resetsAt?: number): void {
    const wait = Math.max(1, Math.ceil(seconds));
    this.show(limit, 0, resetsAt ?? Date.now() + wait * 1000);
    setExposedHeader(this.response, 'Retry-After', String(wait));
  }

  private showIfTighter(limit: number, remaining: number, resetsAt: number): void {
    if (remaining < this.remaining || (remaining === this.remaining && resetsAt > this.resetsAt)) {
      this.show(limit, remaining, resetsAt);
    }
  }

  private show(limit: number, remaining: number, resetsAt: number): void {
    this.remaining = remaining;
    this.resetsAt = resetsAt;
    setExposedHeader(this.response, 'X-RateLimit-Limit', String(limit));
    setExposedHeader(this.response, 'X-RateLimit-Remaining', String(remaining));
    setExposedHeader(this.response, 'X-RateLimit-Reset', String(Math.ceil(resetsAt / 1000)));
  }
}
