import type { NestInterceptor } from '@nestjs/common';
import { EXCEPTION_FILTERS_METADATA, INTERCEPTORS_METADATA } from '@nestjs/common/constants';
import type { AbstractHttpAdapter, ApplicationConfig } from '@nestjs/core';
import { catchError, map } from 'rxjs';
import { appendHeader, setHeader, type PlatformResponse } from '../http/request-response';
import { toHttpException } from '../http/to-http-exception';
import { ErrorFilter } from '../pipeline/error.filter';
import { Page } from '../query/paging/page';
import type { Route } from '../routes/route';
import { readListRequest } from './list-request';

/**
 * Turns the pages that handlers return into bodies and headers. An interceptor would cost a tenth of a list's time, so
 * that happens as the answer is sent. Only where the app's own interceptors or filters look on does one run, so that
 * they see a plain body and an `HttpException`.
 */
export function writePages(adapter: AbstractHttpAdapter, config: ApplicationConfig, routes: Iterable<Route>): void {
  const reply = adapter.reply.bind(adapter);
  adapter.reply = (response: PlatformResponse, body: unknown, status) =>
    reply(response, written(body, response), status) as unknown;

  const global = [
    config.getGlobalInterceptors(),
    config.getGlobalRequestInterceptors(),
    config.getGlobalFilters(),
    config.getGlobalRequestFilters(),
  ];
  const watchedEverywhere = global.flat().some((enhancer) => !(enhancer instanceof ErrorFilter));

  for (const { controller, handler } of routes) {
    const declared = (key: string, owner: object) => (Reflect.getMetadata(key, owner) ?? []) as unknown[];
    const own = [INTERCEPTORS_METADATA, EXCEPTION_FILTERS_METADATA].flatMap((key) => [
      ...declared(key, controller),
      ...declared(key, handler),
    ]);
    // Another app may share the handler. The interceptor is right for any, so it is never taken away.
    if ((watchedEverywhere || own.length > 0) && !own.includes(listInterceptor)) {
      Reflect.defineMetadata(
        INTERCEPTORS_METADATA,
        [listInterceptor, ...declared(INTERCEPTORS_METADATA, handler)],
        handler,
      );
    }
  }
}

const listInterceptor: NestInterceptor = {
  intercept(context, next) {
    if (context.getType() !== 'http') return next.handle();
    readListRequest(context);
    return next.handle().pipe(
      map((result: unknown) => written(result, context.getArgByIndex(1))),
      catchError((error) => {
        throw toHttpException(error);
      }),
    );
  },
};

function written(result: unknown, response: PlatformResponse): unknown {
  if (!(result instanceof Page)) return result;
  const { body, headers } = result.query.state.origin.write(result);
  for (const name in headers)
    (/^(link|access-control-expose-headers)$/i.test(name) ? appendHeader : setHeader)(response, name, headers[name]!);
  return body;
}
