import type { ExecutionContext } from '@nestjs/common';
import { CUSTOM_ROUTE_ARGS_METADATA, ROUTE_ARGS_METADATA } from '@nestjs/common/constants';
import type { PlatformRequest } from '../../http/request-response';
import { exchangeOf } from '../../pipeline/exchange';
import { routeArgumentsOf, sourceOf, type RouteArgument } from '../../platform/nest/route-arguments';
import { overrideProperty } from '../../platform/override-property';
import type { Route } from '../../routes/route';
import { routeValidationOf } from '../validation.decorator';
import { escapeHtmlPipe } from './escape-html.pipe';
import { validatedParameters, type ValidatedParameter } from './validated-parameters';

/** Gives the values of a route's validated parameters, in their order, or throws. */
export type RouteValidator = (request: PlatformRequest, context: ExecutionContext) => object[] | Promise<object[]>;

interface Progress {
  readonly values: object[] | Promise<object[]>;
  takeBack?: () => void;
}

const PROGRESS = Symbol('apivalk validation');

type Request = PlatformRequest & { [PROGRESS]?: Progress };

const apps = new WeakMap<object, (context: ExecutionContext) => RouteValidator | undefined>();
const originals = new WeakMap<RouteArgument, RouteArgument | undefined>();

export function serveValidation(app: object, lookup: (context: ExecutionContext) => RouteValidator | undefined): void {
  apps.set(app, lookup);
}

/**
 * Validates as Nest reads a handler's parameters, which is after its guards and interceptors. A pipe sees one parameter
 * and no request, so it could not gather all faults, and the app's global pipes would come before it.
 *
 * Nest reads parameters in the order of their records. Each validated one keeps its record, which Swagger and pipes rely
 * on, and gets a hidden one before it that lends the typed value to the request, where Nest then finds it.
 */
export function attachValidation(route: Route): void {
  const parameters = validatedParameters(route);
  const options = routeValidationOf(route);
  const escapes = options && options.escapeHtml === true;
  // Another app, or a parent controller, may have been here first.
  const attached = routeArgumentsOf(route);
  const declared = attached.flatMap(([name, argument]) => {
    const original = originals.has(argument) ? originals.get(argument) : argument;
    return original ? [[name, original] as const] : [];
  });
  if (parameters.length === 0 && !escapes && !attached.some(([, argument]) => originals.has(argument))) return;

  const records: Record<string, RouteArgument> = {};
  function add(name: string, argument: RouteArgument, original?: RouteArgument): void {
    originals.set((records[name] = argument), original);
  }
  const hidden = (name: string | number, factory: (context: ExecutionContext) => void) =>
    add(`apivalk-${name}${CUSTOM_ROUTE_ARGS_METADATA}:-1`, {
      index: -1,
      pipes: [],
      factory: (_data, context) => factory(context),
    });

  parameters.forEach((parameter, position) => {
    hidden(position, (context) => lendValue(parameter, position, context));
    const [name, argument] = declared.find(([name, { index }]) => index === parameter.index && sourceOf(name))!;
    records[name] = argument;
  });
  if (parameters.length > 0) hidden('end', (context) => progressOf(context)?.takeBack?.());

  for (const [name, argument] of declared) {
    const { factory, pipes = [] } = argument;
    if (name in records) continue;
    if (escapes && sourceOf(name)) add(name, { ...argument, pipes: [...pipes, escapeHtmlPipe] }, argument);
    else if (factory && parameters.length > 0) add(name, { ...argument, factory: afterValidation(factory) }, argument);
    else records[name] = argument;
  }
  Reflect.defineMetadata(ROUTE_ARGS_METADATA, records, route.controller, route.key);
}

function lendValue({ source, key }: ValidatedParameter, position: number, context: ExecutionContext): void {
  const request = context.getArgByIndex<Request>(0);
  if (position === 0) request[PROGRESS] = validate(request, context);
  const progress = request[PROGRESS];
  if (!progress) return;
  const { values } = progress;
  // Nest waits for a parameter that is a promise, and runs none of its pipes if that fails.
  const value = values instanceof Promise ? values.then((settled) => settled[position]) : values[position];
  progress.takeBack?.();
  progress.takeBack = overrideProperty(request, source, key === undefined ? value : { [key]: value });
}

function validate(request: PlatformRequest, context: ExecutionContext): Progress | undefined {
  const app = exchangeOf(request).coveredBy;
  const validator = app && apps.get(app)?.(context);
  try {
    return validator && { values: validator(request, context) };
  } catch (error) {
    return { values: Promise.reject(error as Error) };
  }
}

/** A custom parameter that threw at once, as a list with faults does, would get its 422 in before the complete one. */
function afterValidation(factory: NonNullable<RouteArgument['factory']>): RouteArgument['factory'] {
  return (data, context) => {
    const values = progressOf(context)?.values;
    return values instanceof Promise ? values.then(() => factory(data, context)) : factory(data, context);
  };
}

function progressOf(context: ExecutionContext): Progress | undefined {
  return context.getArgByIndex<Request>(0)[PROGRESS];
}
