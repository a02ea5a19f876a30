import type { ExecutionContext } from '@nestjs/common';
import type { PlatformRequest } from '../http/request-response';
import { toHttpException } from '../http/to-http-exception';
import { contextOf, exchangeOf } from '../pipeline/exchange';
import type { Issue } from '../query/errors/errors';
import type { ListQuery } from '../query/list-query';
import { readQuery } from '../syntaxes/read-query';
import type { ListRoute } from './list-routes';

/** A request's list parameters, read once. */
export interface ListRequest {
  readonly query: ListQuery<unknown>;
  readonly lenient: boolean;
}

const LIST_REQUEST = Symbol('apivalk list');
type Holder = PlatformRequest & { [LIST_REQUEST]?: ListRequest };

// Apps in one process share their controllers' decorators, so those find an app's lists through the request.
const apps = new WeakMap<object, (context: ExecutionContext) => ListRoute | undefined>();

export function serveLists(app: object, lookup: (context: ExecutionContext) => ListRoute | undefined): void {
  apps.set(app, lookup);
}

/** Nothing for a route without a `@List`. It throws the 401 or 403 of a row scope or a guarded relation. */
export function readListRequest(context: ExecutionContext): ListRequest | undefined {
  const request = context.getArgByIndex<Holder>(0);
  if (request[LIST_REQUEST]) return request[LIST_REQUEST];
  const exchange = exchangeOf(request);
  const route = exchange.coveredBy && apps.get(exchange.coveredBy)?.(context);
  if (!route) return undefined;

  const { list, lenient } = route;
  exchange.reshapeError = list.syntax.error?.bind(list.syntax);
  try {
    const query = readQuery(list, requestTarget(request), contextOf(request));
    // A caller outside every scope is refused even if the handler fetches its own data.
    query.scopeOf(list.contract);
    return (request[LIST_REQUEST] = { query, lenient });
  } catch (error) {
    throw toHttpException(error);
  }
}

export function setListRequest(request: Holder, list: ListRequest): void {
  request[LIST_REQUEST] = list;
}

export function listRequestOf(request: Holder): ListRequest | undefined {
  return request[LIST_REQUEST];
}

/** The faults that must refuse the request. Validation lists them in one answer with its own. */
export function refusingIssues(list: ListRequest | undefined): readonly Issue[] {
  return list && !list.lenient ? list.query.state.issues : [];
}

/** The path and query as the client sent them. */
export function requestTarget({ originalUrl }: PlatformRequest): string {
  const target = originalUrl.startsWith('/') ? originalUrl : originalUrl.replace(/^[a-z]+:\/\/[^/?]*/i, '');
  // Node gives each raw byte as one character.
  return target.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
}
