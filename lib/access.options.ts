import type { AuthOptions } from './auth/auth.options';
import type { RateLimitOptions } from './rate-limit/rate-limit.options';

export interface AccessOptions {
  /** How callers sign in. */
  readonly auth?: AuthOptions;
  /** Where `@RateLimit` counts, and the limits of every route. */
  readonly rateLimit?: RateLimitOptions;
}
