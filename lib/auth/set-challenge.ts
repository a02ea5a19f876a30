import {
  exposeHeader,
  getHeader,
  setHeader,
  type PlatformRequest,
  type PlatformResponse,
} from '../http/request-response';
import { Forbidden } from '../query/access/access-error';
import type { Authenticator } from './authenticator';
import { challengeOf } from './challenge-of';
import type { Outcome } from './outcome';

const HEADER = 'WWW-Authenticate';
const SCOPE = /^[!#-[\]-~]+$/;

/** Sets `WWW-Authenticate` on a 401 or 403, with the error codes of RFC 6750. A header that the app has set is kept. */
export function setChallenge(
  outcome: Outcome,
  status: number,
  error: unknown,
  request: PlatformRequest,
  response: PlatformResponse,
): void {
  const challenge = status === 401 ? unauthenticated(outcome, request) : insufficient(outcome, error);
  if (challenge === undefined) return;
  if (getHeader(response, HEADER) === undefined) setHeader(response, HEADER, challenge);
  exposeHeader(response, HEADER);
}

function unauthenticated({ signIn: { accepted }, identity }: Outcome, { headers }: PlatformRequest): string {
  const isRefused =
    /^bearer +\S/i.test(headers.authorization ?? '') && !accepted.some(({ name }) => name === identity?.scheme);
  const challenges = accepted.map((each) =>
    isRefused && isBearer(each) ? withParameters(each, ['error="invalid_token"']) : challengeOf(each),
  );
  return [...new Set(challenges)].join(', ');
}

function insufficient({ signIn: { accepted }, identity }: Outcome, error: unknown): string | undefined {
  const used = accepted.find(({ name }) => name === identity?.scheme);
  if (!(error instanceof Forbidden) || !used || !isBearer(used)) return undefined;
  const isSendable = error.scopes.length > 0 && error.scopes.every((scope) => SCOPE.test(scope));
  return withParameters(used, [
    'error="insufficient_scope"',
    ...(isSendable ? [`scope="${error.scopes.join(' ')}"`] : []),
  ]);
}

/** False for an authenticator with a custom challenge, which is sent unchanged. */
function isBearer(authenticator: Authenticator): boolean {
  return authenticator.challenge === undefined && challengeOf(authenticator) === 'Bearer';
}

function withParameters(authenticator: Authenticator, parameters: readonly string[]): string {
  return `${challengeOf(authenticator)} ${parameters.join(', ')}`;
}
