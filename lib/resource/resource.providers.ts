import type { Provider } from '@nestjs/common';
import { HttpAdapterHost, ModulesContainer } from '@nestjs/core';
import { beforeRoutesAreAdded } from '../http/coverage/before-routes-are-added';
import { APIVALK_OPTIONS } from '../options/options.token';
import { Routes } from '../routes/discover-routes';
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
      beforeRoutesAreAdded(host, () => offerPut(modules, syntax));
      return new Routes(modules);
    },
  },
  ResourceRoutes,
];
