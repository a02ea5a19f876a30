import type { Type } from '@nestjs/common';
import { ThrottlerGuard } from '@nestjs/throttler';
import { hasThrottle } from '../platform/throttler/metadata';
import type { Route } from '../routes/route';

/** Only the throttler's own guard reads `@Throttle`. */
export function throttleWarnings({ controller, handler, label }: Route, guards: readonly Type[]): string[] {
  if (guards.some((guard) => guard === ThrottlerGuard || guard.prototype instanceof ThrottlerGuard)) return [];
  const owners = [...(hasThrottle(controller) ? [controller.name] : []), ...(hasThrottle(handler) ? [label] : [])];
  return owners.map(
    (owner) =>
      `@Throttle on ${owner} limits nothing, since no ThrottlerGuard runs there. Use @RateLimit({ limit, ttl }), or add that guard.`,
  );
}
