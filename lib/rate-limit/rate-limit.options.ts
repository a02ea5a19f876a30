import type { Type } from '@nestjs/common';
import type { ThrottlerStorage } from '@nestjs/throttler';
import type { RateLimitRule } from './rate-limit-rule';

export interface RateLimitOptions {
  /** Limits for every route, on top of its own. */
  readonly default?: RateLimitRule | readonly RateLimitRule[];
  /**
   * Where hits are counted. A class stands for the provider of that class, in any module.
   * @default this process's memory
   */
  readonly storage?: ThrottlerStorage | Type<ThrottlerStorage>;
  /**
   * What a request gets while the storage fails or hangs: it passes uncounted, or is answered with 503.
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
