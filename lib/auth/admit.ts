import { setHeader, type PlatformResponse } from '../http/request-response';
import { toHttpException } from '../http/to-http-exception';
import { accessError } from '../query/access/access-error';
import type { Outcome } from './authenticate';

/** Passes, or throws the route's refusal. */
export function admit({ signIn, identity, satisfied, failures }: Outcome, response: PlatformResponse): true {
  if (satisfied || !signIn.rule) return true;
  // The credential that could not be checked may be good, so a 401 or 403 would be a guess.
  if (failures) throw toHttpException(failures[0]!.thrown);
  const error = accessError(identity, signIn.rule)!;
  if (error.status === 401) setHeader(response, 'WWW-Authenticate', signIn.challenge);
  throw toHttpException(error);
}
