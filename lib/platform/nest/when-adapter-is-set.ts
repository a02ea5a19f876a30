import type { AbstractHttpAdapter, HttpAdapterHost } from '@nestjs/core';

/** A testing module gets its adapter after its providers are built, and a standalone app never does. */
export function whenAdapterIsSet(host: HttpAdapterHost, use: (adapter: AbstractHttpAdapter) => void): void {
  if (host.httpAdapter) return use(host.httpAdapter);
  // `host.init$` fires only for a testing module's first app, and early versions of Nest 11 lack it.
  const inherited = Object.getOwnPropertyDescriptor(host, 'httpAdapter');
  const prototype = Object.getPrototypeOf(host) as object;
  Object.defineProperty(host, 'httpAdapter', {
    configurable: true,
    get: () => Reflect.get(prototype, 'httpAdapter', host) as unknown,
    set(adapter: AbstractHttpAdapter) {
      if (inherited?.set) inherited.set.call(host, adapter);
      else Reflect.set(prototype, 'httpAdapter', adapter, host);
      if (adapter) use(adapter);
    },
  });
}
