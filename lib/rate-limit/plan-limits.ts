import type { Route } from '../routes/route';
import { planCounters, type Counter } from './counters';
import { limitsOf, type RateLimitSettings } from './limits-of';

export interface LimitsPlan {
  /** The route's counters, with the shortest window first. */
  readonly counters: readonly Counter[];
  /** The counters that count by IP, and so need no identity. */
  readonly beforeSignIn: readonly Counter[];
  readonly afterSignIn: readonly Counter[];
}

/**
 * Creates the function that plans the limits of one app's routes. It returns `undefined` for a route without limits.
 */
export function limitsPlanner(settings: RateLimitSettings): (route: Route) => LimitsPlan | undefined {
  const countersOf = planCounters();
  return (route) => planOf(countersOf(route, limitsOf(route, settings)));
}

/** Merges the limits of several routes. A request counts against the same counters as on those routes. */
export function allLimits(plans: readonly (LimitsPlan | undefined)[]): LimitsPlan | undefined {
  const byId = new Map(plans.flatMap((plan) => plan?.counters ?? []).map((counter) => [counter.id, counter]));
  return planOf([...byId.values()].sort((a, b) => a.ttl - b.ttl));
}

function planOf(counters: readonly Counter[]): LimitsPlan | undefined {
  if (counters.length === 0) return undefined;
  const beforeSignIn = counters.filter(({ by }) => by === 'ip');
  return { counters, beforeSignIn, afterSignIn: counters.filter(({ by }) => by !== 'ip') };
}
