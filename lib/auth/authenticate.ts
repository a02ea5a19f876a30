import { HttpException, Logger } from '@nestjs/common';
import type { PlatformRequest } from '../http/request-response';
import { isNameList } from '../options/option-checks';
import { exchangeOf } from '../pipeline/exchange';
import { accessError } from '../query/access/access-error';
import { DeclarationError, RequestError } from '../query/errors/errors';
import { isCallerId, type Authenticator, type Caller } from './authenticator';
import type { SignIn } from './authenticators';
import type { Failure, Outcome } from './outcome';
import { withoutCredentials } from './without-credentials';

const logger = new Logger('Authentication');

/**
 * Stores on the exchange the first identity that satisfies the route, or else the first identity found. It never
 * refuses the request, and is synchronous as long as the authenticators are.
 */
export function authenticate(signIn: SignIn, request: PlatformRequest): Outcome | Promise<Outcome> {
  return tryFrom(0, { signIn, identity: undefined, satisfied: false, failures: undefined }, request);
}

function tryFrom(start: number, outcome: Outcome, request: PlatformRequest): Outcome | Promise<Outcome> {
  const { authenticators } = outcome.signIn;
  for (let index = start; index < authenticators.length && !outcome.satisfied; index++) {
    const authenticator = authenticators[index]!;
    try {
      const found = authenticator.authenticate(request);
      if (!found) continue;
      if (typeof found === 'object' && 'then' in found) {
        return Promise.resolve(found)
          .then((caller) => caller && noteCaller(outcome, authenticator, caller))
          .catch((error) => noteFailure(outcome, authenticator, error, request))
          .then(() => tryFrom(index + 1, outcome, request));
      }
      noteCaller(outcome, authenticator, found);
    } catch (error) {
      noteFailure(outcome, authenticator, error, request);
    }
  }
  const exchange = exchangeOf(request);
  exchange.identity = outcome.identity;
  exchange.authentication = outcome;
  if (!outcome.identity && !outcome.signIn.rule) exchange.undecided = outcome.failures?.[0]?.thrown;
  if (outcome.failures) logUnthrown(outcome, outcome.failures);
  return outcome;
}

function noteCaller(outcome: Outcome, { name }: Authenticator, caller: Caller): void {
  const { id, scopes, permissions, claims } = caller;
  const hasId = isCallerId(id);
  // A string in place of a list would match any part of itself.
  if (!hasId || !isNameList(scopes ?? []) || !isNameList(permissions ?? [])) {
    throw new DeclarationError(
      `The authenticator "${name}"`,
      hasId ? 'its scopes or permissions are not arrays of names' : 'it gave a caller without an id',
      'Return { id, scopes?, permissions?, claims? }, or null for a bad credential',
    );
  }
  const identity = {
    id: String(id),
    scheme: name,
    scopes: scopes ?? [],
    permissions: permissions ?? [],
    claims: claims ?? {},
  };
  const { rule } = outcome.signIn;
  outcome.satisfied = !rule || !accessError(identity, rule);
  if (outcome.satisfied || !outcome.identity) outcome.identity = identity;
}

function noteFailure(outcome: Outcome, authenticator: Authenticator, error: unknown, request: PlatformRequest): void {
  const status = error instanceof HttpException || error instanceof RequestError ? statusOf(error) : undefined;
  // Strategies written for @nestjs/passport report a bad credential by throwing a 401.
  if (status === 401 || outcome.signIn.rule?.schemes?.includes(authenticator.name) === false) return;
  const failures = (outcome.failures ??= []);
  if (error instanceof RequestError || (error instanceof HttpException && error.getStatus() < 500)) {
    failures.push({ thrown: error });
    return;
  }
  const cause = withoutCredentials(error, authenticator, request);
  const thrown = status === undefined ? cause : new HttpException('Authentication failed', status, { cause });
  failures.push({ thrown, unexpected: cause });
}

/** `admit` throws the first failure of a refused request, and the exception filter logs that one. */
function logUnthrown({ signIn, satisfied }: Outcome, failures: readonly Failure[]): void {
  for (const { unexpected } of failures.slice(signIn.rule && !satisfied ? 1 : 0)) {
    if (unexpected) logger.error(unexpected.message, unexpected.stack);
  }
}

function statusOf(error: HttpException | RequestError): number {
  return error instanceof HttpException ? error.getStatus() : error.status;
}
