import type { Identity } from '../query/identity';
import type { RequestContext } from '../query/request-context';
import { nodeRequest, type PlatformRequest } from './platform';

/** What we learn about a request on its way to the handler. */
export interface Exchange {
  identity: Identity | undefined;
  locale: string | undefined;
  /** The `WWW-Authenticate` value for a 401 on this request, whoever raises it. */
  challenge: string | undefined;
}

const EXCHANGE = Symbol('apivalk exchange');

export function exchangeOf(request: PlatformRequest): Exchange {
  const holder = nodeRequest(request) as { [EXCHANGE]?: Exchange };
  return (holder[EXCHANGE] ??= { identity: undefined, locale: undefined, challenge: undefined });
}

export function contextOf(request: PlatformRequest): RequestContext {
  const { identity, locale } = exchangeOf(request);
  return { identity, locale, params: request.params, request };
}
