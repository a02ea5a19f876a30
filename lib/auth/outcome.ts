import type { Identity } from '../query/access/identity';
import type { SignIn } from './authenticators';

/** What the authenticators made of a request. */
export interface Outcome {
  readonly signIn: SignIn;
  identity: Identity | undefined;
  /** Whether the identity is all that the route asks for. */
  satisfied: boolean;
  /** Why authenticators that the route accepts could not tell. */
  failures: Failure[] | undefined;
}

export interface Failure {
  readonly thrown: Error;
  /** What to log, unless the error is an answer that the authenticator chose. */
  readonly unexpected?: Error;
}
