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
  /** Whether our parser has taken on the body. */
  ownsBody = false;
  /** The body of a QUERY request, as it was sent. */
  queryBody: Buffer | undefined = undefined;

  /** The guard sets it. Apps share their controllers' decorators, so these find their app's plan here. */
  plan: RoutePlan | undefined = undefined;
  /** Whether the route's rate limits have seen the request. */
  counted = false;
  identity: Identity | undefined = undefined;
  /** It decides the `WWW-Authenticate` of a refusal, whoever raises that. */
  authentication: Outcome | undefined = undefined;
  /** Why an authenticator could not tell who a guest is. It is sent in place of a later 401. */
  undecided: Error | undefined = undefined;

  /** The syntax that writes the errors of a list or a resource. */
  syntax: Pick<Syntax, 'error'> | undefined = undefined;
  query: ListQuery<unknown> | undefined = undefined;
  /** That of an export's file. */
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

/** For a `context.request`, which code outside a request may have left out or made up. */
export function findExchange(request: unknown): Exchange | undefined {
  return request ? (nodeRequest(request as PlatformRequest) as Holder)[EXCHANGE] : undefined;
}

export function contextOf(request: PlatformRequest): RequestContext {
  const { identity, locale } = exchangeOf(request);
  return { identity, locale, params: request.params, request };
}
