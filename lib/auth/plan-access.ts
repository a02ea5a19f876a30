import { once } from '../contract/lazy';
import type { Route } from '../routes/route';
import { accessOfAll, type AccessSettings, type RouteAccess } from './access-of';
import type { Authenticators, SignIn } from './authenticators';

export interface AccessPlan extends RouteAccess {
  /** Absent where no credentials are read. Authenticators that are providers may not exist before the app is created. */
  readonly signIn: (() => SignIn) | undefined;
}

/** @param routes those whose rules a caller must all pass. */
export function planAccess(
  routes: readonly Route[],
  settings: AccessSettings,
  authenticators: Authenticators,
): AccessPlan {
  const route = routes[0]!;
  const access = accessOfAll(routes, settings);
  return {
    ...access,
    signIn: access.authenticates ? once(() => authenticators.signInFor(route, access.rule)) : undefined,
  };
}
