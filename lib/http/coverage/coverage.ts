import { Inject, Injectable } from '@nestjs/common';
import { HttpAdapterHost, type AbstractHttpAdapter } from '@nestjs/core';
import { Locales } from '../../locale/locales';
import { APIVALK_OPTIONS } from '../../options/options.token';
import { exchangeOf } from '../../pipeline/exchange';
import { DeclarationError } from '../../query/errors/errors';
import { Routes } from '../../routes/discover-routes';
import type { Route } from '../../routes/route';
import { pathOf, type PlatformRequest, type PlatformResponse } from '../request-response';
import { beforeRoutesAreAdded } from './before-routes-are-added';
import { expressLayers, handlerOf, serves, type ExpressLayer } from './express-routes';
import { watchRoutes } from './watch-routes';

export interface CoverageOptions {
  /**
   * The routes that get validation, body reading, our errors and a locale. With `'annotated'`, a route that has none
   * of our decorators, on its handler, parameters or controller, behaves as it does without the module.
   *
   * @default 'all'
   */
  appliesTo?: 'all' | 'annotated';
}

type Hook = (request: PlatformRequest, response: PlatformResponse, next: () => void) => void;

interface FastifyHooks {
  addHook(name: 'onRequest', hook: Hook): void;
  addHook(name: 'onRoute', hook: (options: { onRequest?: Hook | Hook[]; config?: object }) => void): void;
}

const ROUTE = Symbol('apivalk route');

interface FastifyRouted {
  readonly routeOptions?: { readonly config?: { readonly [ROUTE]?: Route } };
}

/** Meets each request that `appliesTo` covers before any guard does. A platform hook costs far less than an enhancer. */
@Injectable()
export class Coverage {
  readonly coversAll: boolean;
  /** The route that a request is for, even before it gets there. */
  routeOf: (request: PlatformRequest) => Route | undefined = () => undefined;

  constructor(
    @Inject(APIVALK_OPTIONS) { appliesTo = 'all' }: CoverageOptions,
    private readonly routes: Routes,
    private readonly locales: Locales,
    host: HttpAdapterHost,
  ) {
    if (appliesTo !== 'all' && appliesTo !== 'annotated') {
      throw new DeclarationError('ApivalkModule', `appliesTo is "${String(appliesTo)}"`, "Use 'all' or 'annotated'");
    }
    this.coversAll = appliesTo === 'all';
    beforeRoutesAreAdded(host, (adapter) =>
      adapter.getType() === 'fastify' ? this.hookFastify(adapter) : this.hookExpress(adapter),
    );
  }

  coversRoute(route: Route): boolean {
    return this.coversAll || route.annotated;
  }

  covers(request: PlatformRequest): boolean {
    return this.coversAll || exchangeOf(request).coveredBy === this;
  }

  private readonly enter: Hook = (request, response, next) => {
    const exchange = exchangeOf(request);
    exchange.coveredBy = this;
    exchange.locale = this.locales.negotiate(request, response);
    next();
  };

  private hookFastify(adapter: AbstractHttpAdapter): void {
    const fastify = adapter.getInstance<FastifyHooks>();
    let adding: Route | undefined;
    if (this.coversAll) fastify.addHook('onRequest', this.enter);
    fastify.addHook('onRoute', (options) => {
      options.config = { ...options.config, [ROUTE]: adding };
      if (!this.coversAll && adding?.annotated) options.onRequest = [this.enter, options.onRequest ?? []].flat();
    });
    watchRoutes(adapter, this.routes.all, (route, _proxy, register) => {
      adding = route;
      register();
      adding = undefined;
    });
    this.routeOf = (request) => (request as PlatformRequest & FastifyRouted).routeOptions?.config?.[ROUTE];
  }

  private hookExpress(adapter: AbstractHttpAdapter): void {
    const routes = new Map<ExpressLayer, Route>();
    const annotated: ExpressLayer[] = [];
    watchRoutes(adapter, this.routes.all, (route, proxy, register) => {
      register();
      const layer = expressLayers(adapter).findLast((candidate) => handlerOf(candidate) === proxy)!;
      routes.set(layer, route);
      if (route.annotated) annotated.push(layer);
    });
    this.routeOf = (request) => {
      const path = pathOf(request);
      for (const [layer, route] of routes) if (serves(layer, request.method, path)) return route;
      return undefined;
    };
    const enterIfAnnotated: Hook = (request, response, next) => {
      const path = pathOf(request);
      // An earlier route may take the request, as `/animals/export` does from `/animals/:id`.
      const ours = annotated.some((layer) => serves(layer, request.method, path)) && this.routeOf(request)?.annotated;
      return ours ? this.enter(request, response, next) : next();
    };
    adapter.use(this.coversAll ? this.enter : enterIfAnnotated);
  }
}
