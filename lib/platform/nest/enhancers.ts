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

  /** Nest asks the filter that was added last first. As an `APP_FILTER`, ours would beat those of the root module. */
  addFallbackFilter(filter: ExceptionFilter): void {
    this.config.addGlobalFilter(filter);
  }

  /** The pipes of a parameter, from the outermost to its `own`, with classes resolved to their instances. */
  pipesOf({ controller, handler }: ControllerMethod, own: readonly unknown[]): unknown[] {
    const declared = [...enhancersOn('pipes', controller), ...enhancersOn('pipes', handler), ...own];
    const hosts = declared.some((pipe) => typeof pipe === 'function')
      ? [...this.modules.values()].filter((module) => module.controllers.has(controller))
      : [];
    return [...this.config.getGlobalPipes(), ...declared].flatMap((pipe) =>
      typeof pipe === 'function' ? hosts.map((module): unknown => module.injectables.get(pipe)?.instance) : [pipe],
    );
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
}
