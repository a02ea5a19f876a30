import type { ThrottlerStorage } from '@nestjs/throttler';

export type WindowRecord = Awaited<ReturnType<ThrottlerStorage['increment']>> & {
  /** In epoch milliseconds. The throttler's whole seconds would make `X-RateLimit-Reset` waver within a window. */
  readonly endsAt?: number;
};

/** The throttler's record for a fixed window that has `left` milliseconds to run. */
export function windowRecord(totalHits: number, limit: number, left: number): WindowRecord {
  const timeToExpire = Math.ceil(left / 1000);
  const isBlocked = totalHits > limit;
  const timeToBlockExpire = isBlocked ? timeToExpire : 0;
  return { totalHits, timeToExpire, isBlocked, timeToBlockExpire, endsAt: Date.now() + left };
}
