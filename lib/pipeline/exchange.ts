import type { Outcome } from '../auth/outcome';
import { defaultFormat, type Format } from '../export/formats';
import { nodeRequest, type PlatformRequest } from '../http/request-response';
import type { Supply } from '../platform/nest/supply-arguments';
import type { Identity } from '../query/access/identity';
import type { RequestContext } from '../query/access/request-context';
import type { Issue } from '../query/errors/errors';
import type { ListQuery } from '../query/list-query';
import type { ResourceCall } from '../resource/resource-call';
import type { Syntax } from '../syntaxes/syntax';
import type { RoutePlan } from './route-plan';
import { validateInput } from './validate-input';

const NO_ISSUES: readonly Issue[] = [];

/** All that the module knows about one request. The fields are in the order in which a request fills them. */
export class Exchange {
  /** Whether the module's `appliesTo` option covers the request. */
  applies: boolean | undefined = undefined;
  locale: string | undefined = undefined;
  /** Whether our parser has claimed the body. */
  ownsBody = false;
  /** The body of a QUERY request, as it was sent. */
  queryBody: Buffer | undefined = undefined;

  /** Set by the guard. Decorators are shared between apps, so they find the current app's plan here. */
  plan: RoutePlan | undefined = undefined;
  /** Whether the route's rate limits have counted the request. */
  counted = false;
  identity: Identity | undefined = undefined;
  /** Decides the `WWW-Authenticate` header of a 401 or 403, whichever code throws that error. */
  authentication: Outcome | undefined = undefined;
  /** The error of an authenticator that could not check a credential on a public route. It replaces a later 401. */
  undecided: Error | undefined = undefined;

  /** The syntax that writes the errors of a list or a resource. */
  syntax: Pick<Syntax, 'error'> | undefined = undefined;
  query: ListQuery<unknown> | undefined = undefined;
  /** The file format of an export. */
  format: Format = defaultFormat;
  call: ResourceCall | undefined = undefined;
  /** The errors in the URL that validation reports together with its own. */
  urlIssues = NO_ISSUES;
  input: Supply | undefined = undefined;

  /** Validates the request's parameters and body, once. */
  validatedInput(request: PlatformRequest): Supply {
    return (this.input ??= { values: validateInput(this.plan!, request, this.urlIssues, this) });
  }
}

const EXCHANGE = Symbol('apivalk exchange');

type Holder = { [EXCHANGE]?: Exchange };

export function exchangeOf(request: PlatformRequest): Exchange {
  return ((nodeRequest(request) as Holder)[EXCHANGE] ??= new Exchange());
}

/** The exchange of a `context.request`. Outside a request, that value may be missing or fake. */
export function findExchange(request: unknown): Exchange | undefined {
  return request ? (nodeRequest(request as PlatformRequest) as Holder)[EXCHANGE] : undefined;
}

export function contextOf(request: PlatformRequest): RequestContext {
  const { identity, locale } = exchangeOf(request);
  return { identity, locale, params: request.params, request };
}
