import { Module, type DynamicModule, type FactoryProvider, type ModuleMetadata, type Provider } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import type { ApivalkOptions } from './apivalk.options';
import { Authenticators } from './auth/authenticators';
import { BodyReader } from './http/body/body-reader';
import { Coverage } from './http/coverage/coverage';
import { ListRoutes } from './list/list-routes';
import { Locales } from './locale/locales';
import { Documentation } from './openapi/documentation';
import { RouteDescriber } from './openapi/route-describer';
import { APIVALK_OPTIONS } from './options/options.token';
import { AccessGuard } from './pipeline/access.guard';
import { ErrorFilter } from './pipeline/error.filter';
import { RateLimiter } from './rate-limit/rate-limiter';
import { ResourceRoutes } from './resource/resource-routes';
import { resourceProviders } from './resource/resource.providers';
import { Responses } from './responses/responses';
import { RequestValidation } from './validation/http/request-validation';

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
      // Locale, bodies and errors
      Locales,
      Coverage,
      BodyReader,
      ErrorFilter,
      // Access and rate limits
      Authenticators,
      RateLimiter,
      { provide: APP_GUARD, useClass: AccessGuard },
      // Input and output
      ListRoutes,
      RequestValidation,
      Responses,
      ...resourceProviders,
      // OpenAPI
      RouteDescriber,
      Documentation,
    ],
    exports: [ResourceRoutes],
  };
}
