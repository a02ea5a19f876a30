import { skipsLimit } from '../platform/throttler/metadata';
import { appliesTo, type AppliesToOptions } from '../routes/applies-to';
import type { Route } from '../routes/route';
import { checkedRule, type RateLimitRule } from './rate-limit-rule';
import { rateLimitDeclarations } from './rate-limit.decorator';
import type { RateLimitOptions } from './rate-limit.options';

/** The part of the module's options that decides rate limits. */
export interface RateLimitSettings extends AppliesToOptions {
  readonly rateLimit?: RateLimitOptions;
}

export type RouteLimit = RateLimitRule & Required<Pick<RateLimitRule, 'by'>>;

/**
 * A route's effective limits, with the shortest window first. It reads only metadata and options, so it works at any
 * stage of the boot.
 */
export function limitsOf(route: Route, settings: RateLimitSettings): readonly RouteLimit[] {
  const { controllers, overridden, handler } = rateLimitDeclarations.of(route);
  const defaults = [appliesTo(route, settings) ? (settings.rateLimit?.default ?? []) : []].flat();
  const shared = [...defaults.map((rule) => checkedRule('rateLimit.default', rule)), ...controllers.flat()];
  return [
    ...shared.filter((rule) => !(skips(route.handler, rule) ?? skips(route.controller, rule))),
    ...[...overridden.flat(), ...handler].filter((rule) => !skips(route.handler, rule)),
  ]
    .map((rule) => ({ ...rule, by: rule.by ?? 'ip' }))
    .filter(
      (rule, index, all) => rule.name === undefined || index === all.findIndex((other) => isSameLimit(rule, other)),
    )
    .sort((a, b) => a.ttl - b.ttl);
}

/** Any two `by` functions count as equal, since two routes may each write their own. */
export function isSameLimit(a: RouteLimit, b: RouteLimit): boolean {
  return a.name === b.name && a.limit === b.limit && a.ttl === b.ttl && kindOf(a) === kindOf(b);
}

export function kindOf({ by }: RouteLimit): string {
  return typeof by === 'function' ? 'custom' : by;
}

function skips(owner: object, { name }: RateLimitRule): boolean | undefined {
  return skipsLimit(owner, name);
}
