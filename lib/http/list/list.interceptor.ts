import { Inject, Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import { catchError, map, type Observable } from 'rxjs';
import { Page } from '../../query/page';
import { readQuery } from '../../syntaxes/read-query';
import { contextOf, exchangeOf } from '../exchange';
import { appendHeader, setHeader, type PlatformRequest, type PlatformResponse } from '../platform';
import { toHttpException } from '../to-http-exception';
import { requestTarget, setListRequest } from './list-request';
import { ListRoutes, type ListRoute } from './list-routes';

/** Reads the list parameters before the handler, and writes its page afterwards. `@List` attaches it. */
@Injectable()
export class ListInterceptor implements NestInterceptor {
  constructor(@Inject(ListRoutes) private readonly routes: ListRoutes) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const route = this.routes.serving(context);
    if (!route) return next.handle();

    const http = context.switchToHttp();
    readListRequest(route, http.getRequest());
    return next.handle().pipe(
      map((result: unknown) => (result instanceof Page ? writePage(result, http.getResponse()) : result)),
      catchError((error) => {
        throw toHttpException(error);
      }),
    );
  }
}

function readListRequest({ list, lenient }: ListRoute, request: PlatformRequest): void {
  exchangeOf(request).reshapeError = list.syntax.error?.bind(list.syntax);
  try {
    const query = readQuery(list, requestTarget(request), contextOf(request));
    // A caller outside every scope is refused even if the handler fetches its own data.
    query.scopeOf(list.contract);
    setListRequest(request, { query, lenient });
  } catch (error) {
    throw toHttpException(error);
  }
}

function writePage(page: Page<unknown>, response: PlatformResponse): unknown {
  const { body, headers } = page.query.state.origin.write(page);
  for (const [name, value] of Object.entries(headers)) {
    (/^(link|access-control-expose-headers)$/i.test(name) ? appendHeader : setHeader)(response, name, value);
  }
  return body;
}
