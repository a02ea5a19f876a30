import { Injectable, type ExecutionContext, type RequestMethod, type Type } from '@nestjs/common';
import { METHOD_METADATA } from '@nestjs/common/constants';
import { MetadataScanner, ModulesContainer } from '@nestjs/core';
import { ANNOTATED, type Handler, type Route } from './route';

/** The app's HTTP routes. They are known as soon as providers are constructed, so mistakes can stop the boot. */
@Injectable()
export class Routes {
  readonly all: readonly Route[];

  constructor(modules: ModulesContainer) {
    const wrappers = [...modules.values()].flatMap((module) => [...module.controllers.values()]);
    this.all = [...new Set(wrappers.map((wrapper) => wrapper.metatype as Type))].flatMap(routesOf);
  }

  /**
   * Plans each route once, now. The lookup gives nothing for a route whose plan is `undefined`, nor for GraphQL,
   * WebSocket and microservice handlers.
   */
  plan<Plan>(build: (route: Route) => Plan | undefined): (context: ExecutionContext) => Plan | undefined {
    const plans = new Map<unknown, Map<unknown, Plan>>();
    for (const route of this.all) {
      const plan = build(route);
      if (plan === undefined) continue;
      const ofController = plans.get(route.controller) ?? new Map<unknown, Plan>();
      plans.set(route.controller, ofController.set(route.handler, plan));
    }
    return (context) =>
      context.getType() === 'http' ? plans.get(context.getClass())?.get(context.getHandler()) : undefined;
  }
}

function routesOf(controller: Type): Route[] {
  const prototype = controller.prototype as Record<string, Handler>;
  return new MetadataScanner().getAllMethodNames(prototype).flatMap((key) => {
    const handler = prototype[key]!;
    const method = Reflect.getMetadata(METHOD_METADATA, handler) as RequestMethod | undefined;
    if (method === undefined) return [];
    const annotated = Reflect.hasMetadata(ANNOTATED, handler) || Reflect.hasMetadata(ANNOTATED, controller);
    return { controller, key, handler, method, label: `${controller.name}.${key}`, annotated };
  });
}
