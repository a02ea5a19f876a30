import { Injectable, type ExceptionFilter, type Type } from '@nestjs/common';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { enhancersOn, type ControllerMethod } from './metadata';

/** The app's guards, interceptors, pipes and filters. Nest has no public list of the global ones. */
@Injectable()
export class Enhancers {
  constructor(
    private readonly config: ApplicationConfig,
    private readonly modules: ModulesContainer,
  ) {}

  /** Nest tries the last added filter first. As an `APP_FILTER`, ours would win over the root module's filters. */
  addFallbackFilter(filter: ExceptionFilter): void {
    this.config.addGlobalFilter(filter);
  }

  /** The pipes of a parameter, from the outermost to its `own`, with classes resolved to their instances. */
  pipesOf({ controller, handler }: ControllerMethod, own: readonly unknown[]): unknown[] {
    const declared = [...enhancersOn('pipes', controller), ...enhancersOn('pipes', handler), ...own];
    return [...this.config.getGlobalPipes(), ...this.instancesOf(controller, declared)];
  }

  /** The interceptors of a route, outermost first. A request-scoped one is only a placeholder instance. */
  interceptorsOf({ controller, handler }: ControllerMethod): unknown[] {
    const declared = [...enhancersOn('interceptors', controller), ...enhancersOn('interceptors', handler)];
    return [
      ...this.config.getGlobalInterceptors(),
      ...this.config.getGlobalRequestInterceptors().map(({ instance }) => instance),
      ...this.instancesOf(controller, declared),
    ];
  }

  /** The classes of the guards or the interceptors that run for a route. */
  classesOf(kind: 'guards' | 'interceptors', { controller, handler }: ControllerMethod): Type[] {
    const { config } = this;
    const [singletons, scoped] =
      kind === 'guards'
        ? [config.getGlobalGuards(), config.getGlobalRequestGuards()]
        : [config.getGlobalInterceptors(), config.getGlobalRequestInterceptors()];
    const all = [
      ...singletons,
      ...scoped.map(({ metatype }) => metatype),
      ...enhancersOn(kind, controller),
      ...enhancersOn(kind, handler),
    ];
    return all.flatMap((each) => (each ? ((typeof each === 'function' ? each : each.constructor) as Type) : []));
  }

  private instancesOf(controller: Type, declared: readonly unknown[]): unknown[] {
    const hosts = declared.some((each) => typeof each === 'function')
      ? [...this.modules.values()].filter((module) => module.controllers.has(controller))
      : [];
    return declared.flatMap((each) =>
      typeof each === 'function' ? hosts.map((module): unknown => module.injectables.get(each)?.instance) : [each],
    );
  }
}
