import type { PlatformRequest, PlatformResponse } from '../http/request-response';
import { toHttpException } from '../http/to-http-exception';
import { accessError } from '../query/access/access-error';
import type { Outcome } from './outcome';
import { setChallenge } from './set-challenge';

/** Returns true if the caller may use the route, and throws the error response otherwise. */
export function admit(outcome: Outcome, request: PlatformRequest, response: PlatformResponse): true {
  const { signIn, identity, satisfied, failures } = outcome;
  if (satisfied || !signIn.rule) return true;
  // The credential that could not be checked may be good, so a 401 or 403 would be a guess.
  if (failures) throw toHttpException(failures[0]!.thrown);
  const error = accessError(identity, signIn.rule)!;
  setChallenge(outcome, error.status, error, request, response);
  throw toHttpException(error);
}
