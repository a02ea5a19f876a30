import { UseInterceptors } from '@nestjs/common';
import type { PlatformRequest } from '../http/request-response';
import { tagHandler } from '../platform/nest/handler-tag';
import { enhancersOn, httpCodeOf } from '../platform/nest/metadata';
import { setParameterPipe } from '../platform/nest/parameter-pipes';
import { supplyArguments, type Supply } from '../platform/nest/supply-arguments';
import { defaultStatus, setRouteStatus } from '../routes/route-status';
import { escapeHtmlPipe } from '../validation/http/escape-html.pipe';
import { routeValidationOf } from '../validation/validation.decorator';
import { exchangeOf } from './exchange';
import { needsInterceptor, validatesInput, type RoutePlan } from './route-plan';
import { RouteInterceptor } from './route.interceptor';

// Several apps can share a controller class. So whatever is attached here holds no app's state, and does nothing unless
// the request's plan asks for it.

const interceptor = new RouteInterceptor();

/**
 * Gives a route's handler its tag, its status and the interceptor.
 *
 * @param handler the class's method, or the function that a controller's instance has in its place.
 */
export function attachToHandler(plan: RoutePlan, handler: object = plan.route.handler): symbol {
  const { route, status } = plan;
  if (needsInterceptor(plan)) {
    if (!hasInterceptor(handler))
      UseInterceptors(interceptor)(route.controller.prototype as object, route.key, { value: handler });
    if (status !== (httpCodeOf(handler) ?? defaultStatus(route))) setRouteStatus(route, handler, status);
  }
  return tagHandler(route.handler, handler);
}

export function hasInterceptor(handler: object): boolean {
  return enhancersOn('interceptors', handler).includes(interceptor);
}

/** Makes a route's validated parameters take their values from the exchange. */
export function attachToParameters({ route, applies, inputs, resource }: RoutePlan): void {
  if (!applies) return;
  const body = resource?.body?.parameter;
  const supplied = [...inputs, ...(body ? [body] : [])].map(({ index, source, key }) => ({ index, source, key }));
  supplyArguments(route, supplied, supply);

  const options = routeValidationOf(resource?.export ? { ...route, key: 'list' } : route);
  const escapes = options && options.escapeHtml === true;
  const isUnvalidated = (at: number) => !supplied.some(({ index }) => index === at);
  setParameterPipe(
    route,
    escapeHtmlPipe,
    ({ source, index }) => escapes && source !== undefined && isUnvalidated(index),
  );
}

function supply(request: PlatformRequest, isFirst: boolean): Supply | undefined {
  const exchange = exchangeOf(request);
  if (!exchange.plan || !validatesInput(exchange.plan)) return undefined;
  if (isFirst) exchange.input = undefined;
  return exchange.validatedInput(request);
}
