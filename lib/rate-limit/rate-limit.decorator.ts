import { RouteDeclarations, type RouteDecorator } from '../routes/route-declarations';
import { checkedRule, type RateLimitRule } from './rate-limit-rule';

export const rateLimitDeclarations = new RouteDeclarations<RateLimitRule>('rate-limits');

/**
 * Limits how often a handler, or each handler of a controller, may be called. You can apply it several times, and a
 * request must then pass every limit.
 *
 * @example
 * ```ts
 * @Post()
 * @RateLimit({ limit: 5, ttl: seconds(1) })
 * @RateLimit({ limit: 1000, ttl: days(1), by: 'identity' })
 * create() {}
 * ```
 */
export function RateLimit(rule: RateLimitRule): RouteDecorator {
  return rateLimitDeclarations.decorator((place) => checkedRule(`@RateLimit on ${place}`, rule));
}
