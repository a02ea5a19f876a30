import { Injectable, type NestInterceptor } from '@nestjs/common';
import { HTTP_CODE_METADATA, INTERCEPTORS_METADATA, SSE_METADATA } from '@nestjs/common/constants';
import { map } from 'rxjs';
import { nodeResponse, type PlatformResponse } from '../http/request-response';
import { DeclarationError } from '../query/errors/errors';
import { Routes } from '../routes/discover-routes';
import type { Route } from '../routes/route';
import { planResponse } from './plan-response';
import { settleResponses } from './returns.decorator';

/** Apps share handlers, and nothing here depends on the app. */
const attached = new WeakSet<object>();

/** Gives each handler with `@Returns` its status, and an interceptor inside all others, which may wrap what it made. */
@Injectable()
export class Responses {
  constructor(routes: Routes) {
    for (const route of routes.all) if (!attached.has(route.handler)) attach(route);
  }
}

function attach(route: Route): void {
  const { handler, label } = route;
  const responses = settleResponses(route);
  const shapes = new Map(responses.map((response) => [response.status, planResponse(response, label)]));
  if (shapes.size === 0) return;
  if (shapes.size < responses.length) {
    throw new DeclarationError(label, 'two @Returns have one status', 'Give each its own `status`');
  }

  const chosen = Reflect.getMetadata(HTTP_CODE_METADATA, handler) as number | undefined;
  const success = responses.find(({ status }) => status === chosen) ?? responses.find(({ status }) => status < 400);
  if (success && chosen !== undefined && chosen !== success.status) {
    throw new DeclarationError(
      label,
      `@HttpCode(${chosen}) has no @Returns of that status`,
      'Make them agree, or remove @HttpCode',
    );
  }
  if (success) Reflect.defineMetadata(HTTP_CODE_METADATA, success.status, handler);

  const sendsEvents = Reflect.getMetadata(SSE_METADATA, handler) === true;
  const interceptor: NestInterceptor = {
    intercept: (context, next) =>
      next.handle().pipe(
        map((result: unknown) => {
          if (context.getType() !== 'http') return result;
          const { statusCode, headersSent } = nodeResponse(context.getArgByIndex<PlatformResponse>(1));
          const shape = shapes.get(statusCode) ?? (success && shapes.get(success.status));
          if (!shape || (headersSent && !sendsEvents)) return result;
          return sendsEvents
            ? { ...(result as object), data: shape((result as { data: unknown }).data) }
            : shape(result);
        }),
      ),
  };
  const others = (Reflect.getMetadata(INTERCEPTORS_METADATA, handler) ?? []) as unknown[];
  Reflect.defineMetadata(INTERCEPTORS_METADATA, [...others, interceptor], handler);
  attached.add(handler);
}
