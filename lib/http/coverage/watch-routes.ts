import type { AbstractHttpAdapter } from '@nestjs/core';
import { METHODS } from 'node:http';
import type { Route } from '../../routes/route';

const HANDLER = 'apivalk:handler';

type Register = (...parameters: unknown[]) => unknown;

/**
 * Calls `around` as Nest gives each controller route to the platform, with the function that stands for it there.
 * Nest copies a handler's metadata to that function, which is how it is recognised.
 */
export function watchRoutes(
  adapter: AbstractHttpAdapter,
  routes: readonly Route[],
  around: (route: Route, proxy: object, register: () => unknown) => unknown,
): void {
  const byHandler = new Map<unknown, Route[]>();
  for (const route of routes) {
    Reflect.defineMetadata(HANDLER, route.handler, route.handler);
    byHandler.set(route.handler, [...(byHandler.get(route.handler) ?? []), route]);
  }

  function routeOf(proxy: { name: string }): Route | undefined {
    // Controllers may inherit one handler. Nest 12 names the proxy after the controller; Nest 11 does not.
    const sharing = byHandler.get(Reflect.getMetadata(HANDLER, proxy)) ?? [];
    return (
      sharing.find(({ label }) => label === proxy.name) ?? sharing.find(({ annotated }) => annotated) ?? sharing[0]
    );
  }

  const verbs = adapter as unknown as Record<string, Register | undefined>;
  for (const verb of ['all', ...METHODS.map((method) => method.toLowerCase())]) {
    const register = verbs[verb]?.bind(adapter);
    if (!register) continue;
    verbs[verb] = (...parameters) => {
      const proxy = parameters.at(-1);
      const route = typeof proxy === 'function' && routeOf(proxy);
      return route ? around(route, proxy, () => register(...parameters)) : register(...parameters);
    };
  }
}
