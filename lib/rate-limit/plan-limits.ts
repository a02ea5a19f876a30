import type { Route } from '../routes/route';
import { planCounters, type Counter } from './counters';
import { limitsOf, type RateLimitSettings } from './limits-of';

export interface LimitsPlan {
  /** With the shortest window first. */
  readonly counters: readonly Counter[];
  /** Those that count by IP, and so need no identity. */
  readonly beforeSignIn: readonly Counter[];
  readonly afterSignIn: readonly Counter[];
}

/** Gives the function that plans the limits of one app's routes. It gives nothing for a route that has none. */
export function limitsPlanner(settings: RateLimitSettings): (route: Route) => LimitsPlan | undefined {
  const countersOf = planCounters();
  return (route) => planOf(countersOf(route, limitsOf(route, settings)));
}

/** The limits of several routes together. A request counts against the very same counters. */
export function allLimits(plans: readonly (LimitsPlan | undefined)[]): LimitsPlan | undefined {
  const byId = new Map(plans.flatMap((plan) => plan?.counters ?? []).map((counter) => [counter.id, counter]));
  return planOf([...byId.values()].sort((a, b) => a.ttl - b.ttl));
}

function planOf(counters: readonly Counter[]): LimitsPlan | undefined {
  if (counters.length === 0) return undefined;
  const beforeSignIn = counters.filter(({ by }) => by === 'ip');
  return { counters, beforeSignIn, afterSignIn: counters.filter(({ by }) => by !== 'ip') };
}
