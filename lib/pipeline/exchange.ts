import { nodeRequest, type PlatformRequest } from '../http/request-response';
import type { Identity } from '../query/access/identity';
import type { RequestContext } from '../query/access/request-context';
import type { Issue } from '../query/errors/errors';

/** What we learn about a request on its way to the handler. */
export interface Exchange {
  identity: Identity | undefined;
  locale: string | undefined;
  /** The `WWW-Authenticate` value for a 401 on this request, whoever raises it. */
  challenge: string | undefined;
  /** Why an authenticator could not tell who a guest is. It is the answer in place of a later 401. */
  undecided: Error | undefined;
  /** Whether the route's rate limits have seen the request. */
  counted: boolean;
  /** The app that serves the request, if `appliesTo` covers its route. Enhancers that apps share find their state by it. */
  coveredBy: object | undefined;
  /** Lets a list route's syntax answer errors in its own way. */
  reshapeError: ErrorReshaper | undefined;
}

/** Gets the translated and capped error. Without a `body`, the usual one is sent with the new status. */
export type ErrorReshaper = (error: {
  readonly status: number;
  readonly message: string;
  readonly issues: readonly Issue[];
}) => { readonly status: number; readonly body?: unknown };

const EXCHANGE = Symbol('apivalk exchange');

export function exchangeOf(request: PlatformRequest): Exchange {
  const holder = nodeRequest(request) as { [EXCHANGE]?: Exchange };
  return (holder[EXCHANGE] ??= {
    identity: undefined,
    locale: undefined,
    challenge: undefined,
    undecided: undefined,
    counted: false,
    coveredBy: undefined,
    reshapeError: undefined,
  });
}

export function contextOf(request: PlatformRequest): RequestContext {
  const { identity, locale } = exchangeOf(request);
  return { identity, locale, params: request.params, request };
}
