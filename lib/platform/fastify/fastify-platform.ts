import type { AbstractHttpAdapter } from '@nestjs/core';
import { METHODS } from 'node:http';
import type { PlatformRequest, PlatformResponse } from '../../http/request-response';
import type { BodyParsing, HttpPlatform, RegisteredRoute } from '../http-platform';
import { tagOf } from '../nest/handler-tag';
import { parseFastifyBodies } from './body-parser';

/** The metadata key of `@RouteConfig`, whose package an app on Express does not have. */
const ROUTE_CONFIG = '__fastify_route_config__';
const TAG = Symbol('apivalk tag');
const ROUTE = Symbol('apivalk route');

interface RouteConfig {
  readonly [TAG]?: symbol | undefined;
  readonly [ROUTE]?: RegisteredRoute;
}

interface Fastify {
  addHook(name: 'onRequest', hook: (request: PlatformRequest, reply: PlatformResponse, done: () => void) => void): void;
  addHook(
    name: 'preSerialization',
    hook: (
      request: unknown,
      reply: PlatformResponse,
      body: unknown,
      done: (error: null, body: unknown) => void,
    ) => void,
  ): void;
  addHook(name: 'onRoute', hook: (options: { config?: RouteConfig; handler: { name: string } }) => void): void;
  findRoute(route: { method: string; url: string }): { params: Record<string, unknown> } | null;
}

export class FastifyPlatform implements HttpPlatform {
  private readonly fastify: Fastify;
  private hasRoutes = false;

  constructor(private readonly adapter: AbstractHttpAdapter) {
    this.fastify = adapter.getInstance<Fastify>();
    this.fastify.addHook('onRoute', (options) => {
      const tag = options.config?.[TAG];
      if (!tag) return;
      options.config = { ...options.config, [ROUTE]: { tag, name: options.handler.name } };
      this.hasRoutes = true;
    });
  }

  parseBodies(parsing: BodyParsing): void {
    parseFastifyBodies(this.adapter, parsing);
  }

  onRequest(hook: (request: PlatformRequest, response: PlatformResponse) => void): void {
    this.fastify.addHook('onRequest', (request, reply, done) => {
      hook(request, reply);
      done();
    });
  }

  onJson(hook: (body: unknown, response: PlatformResponse) => void): void {
    this.fastify.addHook('preSerialization', (_request, reply, body, done) => {
      hook(body, reply);
      done(null, body);
    });
  }

  /**
   * Tags the route config. Nest wraps some handlers in a function without their metadata, but always passes the config
   * on.
   */
  expectRoute(handler: object): void {
    const config = Reflect.getMetadata(ROUTE_CONFIG, handler) as object | undefined;
    Reflect.defineMetadata(ROUTE_CONFIG, { ...config, [TAG]: tagOf(handler) }, handler);
  }

  knowsRoutes(): boolean {
    return this.hasRoutes;
  }

  routeOf(request: PlatformRequest): RegisteredRoute | undefined {
    return (request as { routeOptions?: { config?: RouteConfig } }).routeOptions?.config?.[ROUTE];
  }

  allowedMethods(path: string): string[] {
    return METHODS.filter((method) => {
      const route = this.fastify.findRoute({ method, url: path });
      // The CORS and static plugins match every path with a wildcard, which must not count as a route.
      return route?.params !== undefined && !('*' in route.params);
    });
  }
}
