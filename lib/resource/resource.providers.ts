import type { Provider } from '@nestjs/common';
import { HttpAdapterHost, ModulesContainer } from '@nestjs/core';
import { whenAdapterIsSet } from '../http/coverage/when-adapter-is-set';
import { APIVALK_OPTIONS } from '../http/options.token';
import { Routes } from '../http/routes';
import type { ModuleListOptions } from '../syntaxes/list-options';
import { offerPut } from './offer-put';
import { ResourceRoutes } from './resource-routes';

/** They provide `Routes`, since which routes a resource has depends on the module's syntax. */
export const resourceProviders: Provider[] = [
  {
    provide: Routes,
    inject: [APIVALK_OPTIONS, ModulesContainer, HttpAdapterHost],
    useFactory({ syntax }: ModuleListOptions, modules: ModulesContainer, host: HttpAdapterHost) {
      offerPut(modules, syntax);
      whenAdapterIsSet(host, (adapter) => {
        const init = adapter.init.bind(adapter);
        adapter.init = () => (offerPut(modules, syntax), init());
      });
      return new Routes(modules);
    },
  },
  ResourceRoutes,
];
