import { DeclarationError } from '../query/errors/errors';
import type { Route } from '../routes/route';
import { isSameLimit, kindOf, type RouteLimit } from './limits-of';

export interface Counter extends RouteLimit {
  /** The same in every instance of the app. It goes into stored keys, so its form must not change. */
  readonly id: string;
}

/** Gives the limits of one app their ids, route by route. */
export function planCounters(): (route: Route, limits: readonly RouteLimit[]) => Counter[] {
  const named = new Map<string, { route: Route; limit: RouteLimit }>();
  const uses = new Map<string, number>();

  function idOf(route: Route, limit: RouteLimit): string {
    const shape = `${kindOf(limit)}:${limit.ttl}`;
    if (limit.name === undefined) {
      // Two controllers may have the same name, and a route may have two limits with the same `by` and `ttl`.
      const id = `route:${route.label}:${shape}`;
      uses.set(id, (uses.get(id) ?? 0) + 1);
      return `${id}:${uses.get(id)}`;
    }
    const first = named.get(limit.name) ?? { route, limit };
    named.set(limit.name, first);
    if (isSameLimit(first.limit, limit)) return `name:${limit.name}:${shape}`;
    throw new DeclarationError(
      route.label,
      `the rate limit "${limit.name}" has another limit, ttl or by on ${first.route.label}`,
      'Use the same options for one name, or rename one of the limits',
    );
  }

  return (route, limits) => limits.map((limit) => ({ ...limit, id: idOf(route, limit) }));
}
