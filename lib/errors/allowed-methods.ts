import { METHOD_METADATA } from '@nestjs/common/constants';
import type { AbstractHttpAdapter } from '@nestjs/core';
import { METHODS } from 'node:http';
import { expressLayers, handlerOf, serves } from '../http/coverage/express-routes';

interface FastifyRouter {
  findRoute(route: { method: string; url: string }): { params: Record<string, unknown> } | null;
}

/** The methods that have a route at this path. */
export function allowedMethods(adapter: AbstractHttpAdapter, path: string): string[] {
  if (adapter.getType() === 'fastify') {
    const fastify = adapter.getInstance<FastifyRouter>();
    return METHODS.filter((method) => {
      const route = fastify.findRoute({ method, url: path });
      // The CORS and static plugins claim every path with a wildcard, which does not make every path known.
      return route?.params !== undefined && !('*' in route.params);
    });
  }
  // Middleware is in the same table, without a handler's metadata.
  const layers = expressLayers(adapter).filter((layer) => Reflect.hasMetadata(METHOD_METADATA, handlerOf(layer) ?? {}));
  return METHODS.filter((method) => layers.some((layer) => serves(layer, method, path)));
}
