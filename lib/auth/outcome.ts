import type { Identity } from '../query/access/identity';
import type { SignIn } from './authenticators';

/** The result of running the authenticators on a request. */
export interface Outcome {
  readonly signIn: SignIn;
  identity: Identity | undefined;
  /** Whether the identity meets the route's access rule. */
  satisfied: boolean;
  /** The errors of accepted authenticators that could not check their credential. */
  failures: Failure[] | undefined;
}

export interface Failure {
  readonly thrown: Error;
  /** The error to log. It is absent if the authenticator threw an HTTP error on purpose. */
  readonly unexpected?: Error;
}
