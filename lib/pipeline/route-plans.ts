import { Inject, Injectable, type Type } from '@nestjs/common';
import { ContextIdFactory, DiscoveryService, ModuleRef } from '@nestjs/core';
import type { ApivalkOptions } from '../apivalk.options';
import { Authenticators } from '../auth/authenticators';
import { providedOperators } from '../list/filter-operator.decorator';
import { APIVALK_OPTIONS } from '../options/options.token';
import { PLATFORM_CHECKED } from '../platform/check-platform';
import type { RegisteredRoute } from '../platform/http-platform';
import { serializersAmong } from '../platform/nest/class-serializer';
import { Enhancers } from '../platform/nest/enhancers';
import { tagOf } from '../platform/nest/handler-tag';
import { limitsPlanner } from '../rate-limit/plan-limits';
import { enablePutBySyntax } from '../resource/enable-put';
import type { Route } from '../routes/route';
import { routesOf } from '../routes/routes-of';
import { resolveSettings } from '../syntaxes/resolve-settings';
import { attachToHandler, attachToParameters } from './attach-plan';
import { planRoute, type PlanEnvironment } from './plan-route';
import type { RoutePlan } from './route-plan';

/** The plans of one app's HTTP routes. They are made as soon as providers are constructed, so mistakes stop the boot. */
@Injectable()
export class RoutePlans {
  readonly all: RoutePlan[] = [];
  private readonly byController = new Map<Type, RoutePlan[]>();
  /** Controllers that inherit one handler share its tag. */
  private readonly byTag = new Map<symbol, Set<RoutePlan>>();
  private readonly wrappers = new Map<Type, ReturnType<DiscoveryService['getControllers']>>();
  private readonly environment: PlanEnvironment;
  private readonly planned = new Map<Type, Map<string, RoutePlan>>();

  constructor(
    @Inject(APIVALK_OPTIONS) options: ApivalkOptions,
    discovery: DiscoveryService,
    moduleRef: ModuleRef,
    enhancers: Enhancers,
    authenticators: Authenticators,
    @Inject(PLATFORM_CHECKED) _checked: true,
  ) {
    const listOptions = { ...options, operators: [...(options.operators ?? []), ...providedOperators(discovery)] };
    this.environment = {
      options,
      listOptions,
      conditionSettings: resolveSettings('ApivalkModule', listOptions, []).settings,
      authenticators,
      planOf: (controller, key) => this.planOnce(routesOf(controller).find((route) => route.key === key)!),
      planLimits: limitsPlanner(options),
      pipesOf: (route, own) => enhancers.pipesOf(route, own),
      serializersOf: (route) => serializersAmong(enhancers.interceptorsOf(route).reverse()),
      singletonOf: (controller) =>
        this.wrappers.get(controller)?.find((each) => each.isDependencyTreeStatic())?.instance as object | undefined,
      resolve: (controller, request) =>
        moduleRef.resolve(controller, ContextIdFactory.getByRequest(request), { strict: false }),
    };
    for (const wrapper of discovery.getControllers()) {
      const controller = wrapper.metatype as Type;
      this.wrappers.set(controller, [...(this.wrappers.get(controller) ?? []), wrapper]);
    }
    this.planNewRoutes();
  }

  get controllers(): Type[] {
    return [...this.wrappers.keys()];
  }

  /** A controller's instances. A request-scoped controller has only a placeholder, whose constructor never ran. */
  instancesOf(controller: Type): object[] {
    return (this.wrappers.get(controller) ?? []).flatMap(({ instance }) => (instance as object | undefined) ?? []);
  }

  /**
   * Attaches the plans to the functions that Nest is about to register, and returns those functions. Nest reads each
   * from the controller's instance, where a constructor, a tracer or another module may have bound or wrapped it.
   */
  attachToInstances(): object[] {
    this.planNewRoutes();
    return this.all.flatMap((plan) =>
      this.instancesOf(plan.route.controller).map((instance) => {
        const handler = Reflect.get(instance, plan.route.key) as object;
        attachToHandler(plan, handler);
        return handler;
      }),
    );
  }

  /** The plan of the handler that Nest runs for a controller. */
  find(controller: Type, handler: object): RoutePlan | undefined {
    const plans = this.byTag.get(tagOf(handler)!);
    // The class may be a proxy, but its prototype is not.
    if (plans) for (const plan of plans) if (plan.route.controller.prototype === controller.prototype) return plan;
    return plans?.size === 1 ? [...plans][0] : undefined;
  }

  /**
   * The plan for an entry of the platform's router. Nest 11 does not say which controller an inherited handler belongs
   * to.
   */
  findRegistered({ tag, name }: RegisteredRoute): RoutePlan | undefined {
    const plans = [...(this.byTag.get(tag) ?? [])];
    return plans.find(({ route }) => route.label === name) ?? plans.find(({ applies }) => applies) ?? plans[0];
  }

  ofController(controller: Type): readonly RoutePlan[] {
    return this.byController.get(controller) ?? [];
  }

  /** Plans each route once. One plan may build on another, and rate limits must not be planned twice. */
  private planOnce(route: Route): RoutePlan {
    const plans = this.planned.get(route.controller) ?? new Map<string, RoutePlan>();
    this.planned.set(route.controller, plans);
    return plans.get(route.key) ?? plans.set(route.key, planRoute(route, this.environment)).get(route.key)!;
  }

  /** Other modules may add routes to a controller until the app starts. */
  private planNewRoutes(): void {
    for (const controller of this.wrappers.keys()) {
      enablePutBySyntax(controller, this.environment.options.syntax);
      const known = this.ofController(controller);
      const added = routesOf(controller)
        .filter(({ key }) => !known.some(({ route }) => route.key === key))
        .map((route) => this.planOnce(route));
      for (const plan of added) {
        const tag = attachToHandler(plan);
        attachToParameters(plan);
        this.byTag.set(tag, (this.byTag.get(tag) ?? new Set<RoutePlan>()).add(plan));
      }
      this.all.push(...added);
      this.byController.set(controller, [...known, ...added]);
    }
  }
}
