import { once } from '../contract/lazy';
import type { Route } from '../routes/route';
import { accessOf, type AccessSettings, type RouteAccess } from './access-of';
import type { Authenticators, SignIn } from './authenticators';

export interface AccessPlan extends RouteAccess {
  /** Absent where no credentials are read. Authenticators that are providers may not exist before the app is created. */
  readonly signIn: (() => SignIn) | undefined;
}

export function planAccess(route: Route, settings: AccessSettings, authenticators: Authenticators): AccessPlan {
  const access = accessOf(route, settings);
  return {
    ...access,
    signIn: access.authenticates ? once(() => authenticators.signInFor(route, access.rule)) : undefined,
  };
}
