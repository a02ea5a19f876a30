import type { ThrottlerStorage } from '@nestjs/throttler';
import type { Cluster, Redis } from 'ioredis';
import { DeclarationError } from '../query/errors/errors';
import { windowRecord } from './window-record';

/** A counter is an integer that expires with its window. Another format needs another version in the key. */
const VERSION = 'v1';

// The script uses one key, so it works on a cluster. It is sent with EVAL, because EVALSHA would need a second round
// trip after each failover.
const SCRIPT = `local hits = redis.call('INCR', KEYS[1])
local left = redis.call('PTTL', KEYS[1])
if left < 0 then
  redis.call('PEXPIRE', KEYS[1], ARGV[1])
  left = tonumber(ARGV[1])
end
return {hits, left}`;

const DISCONNECTED = ['reconnecting', 'close', 'end'];

/**
 * Counts in Redis, so that limits hold across instances. The client stays yours to close.
 *
 * @param options.prefix Starts every key; `'apivalk:rate-limit:'` by default. Apps that share a Redis each need their own.
 * @example
 * ```ts
 * ApivalkModule.forRoot({ rateLimit: { storage: redisRateLimitStorage(new Redis(url)) } });
 * ```
 */
export function redisRateLimitStorage(
  redis: Redis | Cluster,
  { prefix = 'apivalk:rate-limit:' }: { readonly prefix?: string } = {},
): ThrottlerStorage {
  if (typeof redis?.eval !== 'function' || typeof redis.status !== 'string') {
    throw new DeclarationError('redisRateLimitStorage', 'it needs an ioredis client', 'Pass a Redis or a Cluster');
  }
  return {
    async increment(key, ttl, limit) {
      // ioredis would queue the hit, and count it in some later window.
      if (DISCONNECTED.includes(redis.status)) throw new Error(`Redis is not connected (${redis.status})`);
      const [hits, left] = (await redis.eval(SCRIPT, 1, `${prefix}${VERSION}:${key}`, ttl)) as unknown[];
      return windowRecord(Number(hits), limit, Number(left));
    },
  };
}
