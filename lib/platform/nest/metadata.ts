import type { RequestMethod, Type } from '@nestjs/common';
import {
  CONTROLLER_WATERMARK,
  EXCEPTION_FILTERS_METADATA,
  GUARDS_METADATA,
  HTTP_CODE_METADATA,
  INTERCEPTORS_METADATA,
  METHOD_METADATA,
  PARAMTYPES_METADATA,
  PATH_METADATA,
  PIPES_METADATA,
  RENDER_METADATA,
  SSE_METADATA,
} from '@nestjs/common/constants';
import { isDeepStrictEqual } from 'node:util';

// Nest's decorators are public, but the keys under which they record are not.

export type Handler = (...parameters: never[]) => unknown;

/** A method of a controller. */
export interface ControllerMethod {
  readonly controller: Type;
  readonly key: string;
  readonly handler: Handler;
}

const enhancerKeys = { guards: GUARDS_METADATA, interceptors: INTERCEPTORS_METADATA, pipes: PIPES_METADATA };

export type EnhancerKind = keyof typeof enhancerKeys;

export function isController(value: unknown): value is Type {
  return typeof value === 'function' && Reflect.hasOwnMetadata(CONTROLLER_WATERMARK, value);
}

/** Returns `undefined` for a method that is not a route. */
export function requestMethodOf(handler: object): RequestMethod | undefined {
  return Reflect.getMetadata(METHOD_METADATA, handler) as RequestMethod | undefined;
}

/** The paths of a controller or a handler. */
export function pathsOf(owner: object): string[] {
  return [(Reflect.getMetadata(PATH_METADATA, owner) ?? '/') as string | string[]].flat();
}

/** Undoes `@Get()` and its like. */
export function removeRoute(handler: object): void {
  for (const key of [METHOD_METADATA, PATH_METADATA]) Reflect.deleteMetadata(key, handler);
}

export function httpCodeOf(handler: object): number | undefined {
  return Reflect.getMetadata(HTTP_CODE_METADATA, handler) as number | undefined;
}

export function sendsEvents(handler: object): boolean {
  return Reflect.hasMetadata(SSE_METADATA, handler);
}

export function rendersView(handler: object): boolean {
  return Reflect.hasMetadata(RENDER_METADATA, handler);
}

/** The classes and instances in `@UseGuards`, `@UseInterceptors` or `@UsePipes` on a controller or a handler. */
export function enhancersOn(kind: EnhancerKind, owner: object): readonly unknown[] {
  return (Reflect.getMetadata(enhancerKeys[kind], owner) ?? []) as unknown[];
}

/**
 * Copies guards, interceptors, pipes, filters and `@SetMetadata` values from some handlers to another. If the handlers
 * disagree on a value, it returns that value's key.
 */
export function copyEnhancers(from: readonly object[], to: object): string | undefined {
  const lists: unknown[] = [...Object.values(enhancerKeys), EXCEPTION_FILTERS_METADATA];
  const ofRoute: unknown[] = [METHOD_METADATA, PATH_METADATA, HTTP_CODE_METADATA];
  for (const handler of from) {
    for (const key of Reflect.getOwnMetadataKeys(handler) as unknown[]) {
      if (ofRoute.includes(key) || (typeof key === 'string' && /^(apivalk:|swagger\/|design:)/.test(key))) continue;
      const [present, value] = [to, handler].map((owner): unknown => Reflect.getOwnMetadata(key, owner));
      if (present !== undefined && !lists.includes(key) && !isDeepStrictEqual(present, value)) return String(key);
      const both = () => [...new Set([...((present ?? []) as unknown[]), ...(value as unknown[])])];
      Reflect.defineMetadata(key, lists.includes(key) ? both() : value, to);
    }
  }
  return undefined;
}

/** Returns `undefined` if the compiler emitted no types. */
export function parameterTypesOf({ controller, key }: Omit<ControllerMethod, 'handler'>): unknown[] | undefined {
  return Reflect.getMetadata(PARAMTYPES_METADATA, controller.prototype as object, key) as unknown[] | undefined;
}
