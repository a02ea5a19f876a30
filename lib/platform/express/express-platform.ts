import type { AbstractHttpAdapter } from '@nestjs/core';
import { METHODS } from 'node:http';
import { pathOf, type PlatformRequest, type PlatformResponse } from '../../http/request-response';
import type { BodyParsing, HttpPlatform, RegisteredRoute } from '../http-platform';
import { tagOf } from '../nest/handler-tag';
import { requestMethodOf } from '../nest/metadata';
import { parseExpressBodies } from './body-parser';

/** An entry of Express's routing table. Express has no public way to ask which route a path leads to. */
interface Layer {
  readonly route?: ExpressRoute;
  match(path: string): boolean;
}

interface ExpressRoute {
  readonly methods: Record<string, boolean>;
  readonly stack: readonly { readonly handle: { readonly name: string } }[];
}

interface Express {
  readonly router?: { readonly stack?: readonly Layer[] };
  readonly response: { json: (this: PlatformResponse, ...body: unknown[]) => unknown };
}

export class ExpressPlatform implements HttpPlatform {
  constructor(private readonly adapter: AbstractHttpAdapter) {}

  static fits(adapter: AbstractHttpAdapter): boolean {
    return 'useBodyParser' in adapter && Array.isArray(adapter.getInstance<Express>().router?.stack);
  }

  parseBodies(parsing: BodyParsing): void {
    parseExpressBodies(this.adapter, parsing);
  }

  onRequest(hook: (request: PlatformRequest, response: PlatformResponse) => void): void {
    this.adapter.use((request: PlatformRequest, response: PlatformResponse, next: () => void) => {
      hook(request, response);
      next();
    });
  }

  /** `app.response` is Express's documented place to extend the responses of one app. */
  onJson(hook: (body: unknown, response: PlatformResponse) => void): void {
    const { response } = this.adapter.getInstance<Express>();
    const { json } = response;
    response.json = function (...body) {
      hook(body[0], this);
      return json.apply(this, body);
    };
  }

  /** Nothing to do: Express's routing table holds Nest's function for each route, with the handler's metadata. */
  expectRoute(): void {}

  knowsRoutes(): boolean {
    return this.layers.some(({ route }) => registered(route));
  }

  routeOf(request: PlatformRequest): RegisteredRoute | undefined {
    const reached = registered((request as { route?: ExpressRoute }).route);
    if (reached) return reached;
    const path = pathOf(request);
    return registered(
      this.layers.find((layer) => serves(layer, request.method, path) && registered(layer.route))?.route,
    );
  }

  allowedMethods(path: string): string[] {
    // Middleware is in the same table, without a handler's metadata.
    const layers = this.layers.filter(({ route }) => requestMethodOf(route?.stack[0]?.handle ?? {}) !== undefined);
    return METHODS.filter((method) => layers.some((layer) => serves(layer, method, path)));
  }

  private get layers(): readonly Layer[] {
    return this.adapter.getInstance<Express>().router!.stack!;
  }
}

function registered(route: ExpressRoute | undefined): RegisteredRoute | undefined {
  const handle = route?.stack[0]?.handle;
  const tag = handle && tagOf(handle);
  return tag && { tag, name: handle.name };
}

function serves(layer: Layer, method: string, path: string): boolean {
  const methods = layer.route?.methods;
  if (!methods || !(methods[method.toLowerCase()] || methods._all || (method === 'HEAD' && methods.get))) return false;
  try {
    return layer.match(path);
  } catch {
    // The path fits, but a parameter has a broken escape. Express responds to that with a 400.
    return true;
  }
}
