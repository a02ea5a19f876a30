import {
  Module,
  type DynamicModule,
  type FactoryProvider,
  type InjectionToken,
  type ModuleMetadata,
  type NestModule,
  type Provider,
  type Type,
} from '@nestjs/common';
import { APP_GUARD, DiscoveryModule } from '@nestjs/core';
import type { ApivalkOptions } from './apivalk.options';
import { Authenticators } from './auth/authenticators';
import { ErrorWriter } from './errors/error-writer';
import { Locales } from './locale/locales';
import { Documentation } from './openapi/documentation';
import { RouteDescriber } from './openapi/route-describer';
import { APIVALK_OPTIONS } from './options/options.token';
import { AccessGuard } from './pipeline/access.guard';
import { ErrorFilter } from './pipeline/error.filter';
import { RequestEntry } from './pipeline/request-entry';
import { RoutePlans } from './pipeline/route-plans';
import { StartUp } from './pipeline/start-up';
import { TransactionHosts } from './pipeline/transaction-hosts';
import { checkPlatform, PLATFORM_CHECKED } from './platform/check-platform';
import { serializePagesAsTheirBody } from './platform/class-transformer/serialize-pages';
import { Enhancers } from './platform/nest/enhancers';
import { DeclarationError } from './query/errors/errors';
import { RateLimiter } from './rate-limit/rate-limiter';

/** The options of `ApivalkModule.forRootAsync` with `useFactory`. */
export interface ApivalkAsyncOptions
  extends Pick<ModuleMetadata, 'imports'>, Pick<FactoryProvider<ApivalkOptions>, 'useFactory' | 'inject'> {}

/** A provider that makes the module's options. */
export interface ApivalkOptionsFactory {
  /** Returns the module's options. */
  createApivalkOptions(): ApivalkOptions | Promise<ApivalkOptions>;
}

/**
 * The options of `ApivalkModule.forRootAsync` with a factory class. The module constructs a `useClass` itself, and
 * takes a `useExisting` from its `imports` or from a global module.
 */
export type ApivalkProviderOptions = Pick<ModuleMetadata, 'imports'> &
  ({ useClass: Type<ApivalkOptionsFactory> } | { useExisting: InjectionToken<ApivalkOptionsFactory> });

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
  /** Registers the module for the whole app. */
  static forRoot(options: ApivalkOptions = {}): DynamicModule {
    return withOptions([{ provide: APIVALK_OPTIONS, useFactory: () => options }]);
  }

  /** Registers the module with options that come from other providers, such as a `ConfigService`. */
  static forRootAsync(options: ApivalkAsyncOptions | ApivalkProviderOptions): DynamicModule {
    return withOptions(optionsProviders(options), options.imports);
  }
}

/** It is a module of its own, so that the public class keeps an empty constructor. */
@Module({})
class PipelineModule implements NestModule {
  constructor(private readonly entry: RequestEntry) {}

  /** Nest's last public step before it registers the routes. */
  configure(): void {
    serializePagesAsTheirBody();
    this.entry.install();
  }
}

function optionsProviders(options: ApivalkAsyncOptions | ApivalkProviderOptions): Provider[] {
  const { useFactory, inject, useClass, useExisting } = options as Partial<
    ApivalkAsyncOptions & { useClass: Type; useExisting: InjectionToken }
  >;
  if (useFactory) return [{ provide: APIVALK_OPTIONS, useFactory, inject }];
  const token = useClass ?? useExisting;
  if (!token)
    throw new DeclarationError(
      'ApivalkModule.forRootAsync',
      'it has no source of options',
      'Give it useFactory, useClass or useExisting',
    );
  const create = (factory: ApivalkOptionsFactory) => factory.createApivalkOptions();
  return [...(useClass ? [useClass] : []), { provide: APIVALK_OPTIONS, useFactory: create, inject: [token] }];
}

function withOptions(options: readonly Provider[], imports: ModuleMetadata['imports'] = []): DynamicModule {
  return {
    module: ApivalkModule,
    global: true,
    imports: [DiscoveryModule, PipelineModule, ...imports],
    providers: [
      ...options,
      { provide: PLATFORM_CHECKED, useFactory: checkPlatform },
      // Features
      Locales,
      Authenticators,
      RateLimiter,
      ErrorWriter,
      // The pipeline
      Enhancers,
      RoutePlans,
      RequestEntry,
      AccessGuard,
      { provide: APP_GUARD, useExisting: AccessGuard },
      ErrorFilter,
      StartUp,
      TransactionHosts,
      // OpenAPI
      RouteDescriber,
      Documentation,
    ],
    exports: [RequestEntry],
  };
}
