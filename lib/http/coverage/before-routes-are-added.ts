import type { AbstractHttpAdapter, HttpAdapterHost } from '@nestjs/core';
import { whenAdapterIsSet } from '../../platform/nest/when-adapter-is-set';

/** Runs after main.ts has set up the app, and before Nest adds parsers, middleware and routes. */
export function beforeRoutesAreAdded(host: HttpAdapterHost, work: (adapter: AbstractHttpAdapter) => void): void {
  whenAdapterIsSet(host, (adapter) => {
    const init = adapter.init.bind(adapter);
    adapter.init = () => {
      work(adapter);
      return init();
    };
  });
}
