import type { RateLimitSettings, RouteLimit } from '../../rate-limit/limits-of';
import type { OperationPart } from './operation';

const integer = (description: string) => ({ description, schema: { type: 'integer' } });
const units = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
  ['second', 1000],
  ['millisecond', 1],
] as const;

export function describeLimits(limits: readonly RouteLimit[], { rateLimit }: RateLimitSettings): OperationPart {
  if (limits.length === 0) return {};
  const headers = { 'Retry-After': integer('Seconds to wait.') };
  const unavailable = { status: 503, description: 'Requests cannot be counted just now.', headers };
  return {
    headers: {
      'X-RateLimit-Limit': integer('Requests allowed in a window of the tightest limit.'),
      'X-RateLimit-Remaining': integer('Requests left in that window.'),
      'X-RateLimit-Reset': integer('When it ends, in UTC epoch seconds.'),
    },
    failures: [
      { status: 429, description: `Over a limit: ${limits.map(limitInWords).join('; ')}.`, headers },
      ...(rateLimit?.onStorageFailure === 'deny' ? [unavailable] : []),
    ],
  };
}

/** Such as `5 per 10 seconds by ip`. */
export function limitInWords({ limit, ttl, by, name }: RouteLimit): string {
  const [unit, length] = units.find(([, milliseconds]) => ttl % milliseconds === 0)!;
  const window = ttl === length ? unit : `${ttl / length} ${unit}s`;
  return `${limit} per ${window} by ${typeof by === 'function' ? 'a custom key' : by}${name ? `, shared as ${name}` : ''}`;
}
