import { Module, type DynamicModule, type FactoryProvider, type ModuleMetadata, type Provider } from '@nestjs/common';
import { accessProviders } from './access.providers';
import type { ApivalkOptions } from './apivalk.options';
import { ListRoutes } from './http/list/list-routes';
import { APIVALK_OPTIONS } from './http/options.token';
import { openApiProviders } from './openapi.providers';
import { requestProviders } from './request.providers';
import { ResourceRoutes } from './resource/resource-routes';
import { resourceProviders } from './resource/resource.providers';

export interface ApivalkAsyncOptions
  extends Pick<ModuleMetadata, 'imports'>, Pick<FactoryProvider<ApivalkOptions>, 'useFactory' | 'inject'> {}

/**
 * Import it once, in the root module.
 *
 * @example
 * ```ts
 * @Module({ imports: [ApivalkModule.forRoot()], controllers: [AnimalsController] })
 * export class AppModule {}
 * ```
 */
@Module({})
export class ApivalkModule {
  static forRoot(options: ApivalkOptions = {}): DynamicModule {
    return withOptions({ provide: APIVALK_OPTIONS, useFactory: () => options });
  }

  /** For options that come from other providers, such as a `ConfigService`. */
  static forRootAsync({ imports, useFactory, inject }: ApivalkAsyncOptions): DynamicModule {
    return withOptions({ provide: APIVALK_OPTIONS, useFactory, inject }, imports);
  }
}

function withOptions(options: Provider, imports: ModuleMetadata['imports'] = []): DynamicModule {
  return {
    module: ApivalkModule,
    global: true,
    imports,
    providers: [
      options,
      ListRoutes,
      ...accessProviders,
      ...requestProviders,
      ...resourceProviders,
      ...openApiProviders,
    ],
    exports: [ListRoutes, ResourceRoutes],
  };
}
