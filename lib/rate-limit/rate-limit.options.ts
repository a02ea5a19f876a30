import type { Type } from '@nestjs/common';
import type { ThrottlerStorage } from '@nestjs/throttler';
import type { RateLimitRule } from './rate-limit-rule';

/** The module's `rateLimit` option. */
export interface RateLimitOptions {
  /** Limits that apply to every route, in addition to the route's own `@RateLimit`. */
  readonly default?: RateLimitRule | readonly RateLimitRule[];
  /**
   * Where hits are counted. A class is resolved as a provider, from any module.
   * @default this process's memory
   */
  readonly storage?: ThrottlerStorage | Type<ThrottlerStorage>;
  /**
   * What happens while the storage fails or hangs: `'allow'` lets requests pass uncounted, and `'deny'` responds with
   * 503.
   * @default 'allow'
   */
  readonly onStorageFailure?: 'allow' | 'deny';
  /**
   * How many milliseconds a request waits for the storage.
   * @default 500
   */
  readonly storageTimeout?: number;
  /**
   * How many counters the memory storage holds.
   * @default 200_000
   */
  readonly maxKeys?: number;
}
