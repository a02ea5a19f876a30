import { HttpCode, RequestMethod } from '@nestjs/common';
import { httpCodeOf } from '../platform/nest/metadata';
import type { Route } from './route';

const DECLARED = 'apivalk:declared-status';

/** The status in the app's own `@HttpCode`. Apps share handlers, so an earlier app may have called `setRouteStatus`. */
export function declaredStatus(handler: object): number | undefined {
  const kept = Reflect.getOwnMetadata(DECLARED, handler) as { status: number | undefined } | undefined;
  return kept ? kept.status : httpCodeOf(handler);
}

/** The status that Nest gives a route without an `@HttpCode`. */
export function defaultStatus({ method }: Route): number {
  return method === RequestMethod.POST ? 201 : 200;
}

export function setRouteStatus({ controller, key }: Route, handler: object, status: number): void {
  Reflect.defineMetadata(DECLARED, { status: declaredStatus(handler) }, handler);
  HttpCode(status)(controller.prototype as object, key, { value: handler });
}

export function hasNoBody(status: number | 'default'): boolean {
  return status === 204 || status === 205 || status === 304;
}
