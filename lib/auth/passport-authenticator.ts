import { checkKeys } from '../options/option-checks';
import { DeclarationError } from '../query/errors/errors';
import type { Authenticator, Caller, Lookup, SecurityScheme } from './authenticator';
import { runStrategy, type PassportStrategy } from './run-strategy';

/** The options of `passportAuthenticator()`. */
export interface PassportAuthenticatorOptions<User = unknown> {
  /** The authenticator's name in `@Authorize({ schemes })` and in the OpenAPI document. @default the strategy's name */
  readonly name?: string;
  /** How the OpenAPI document describes the credential. */
  readonly securityScheme: SecurityScheme;
  /**
   * The challenge to send in the `WWW-Authenticate` header.
   * @default derived from `securityScheme`
   */
  readonly challenge?: string;
  /**
   * Maps the strategy's user to a caller. Return `null` to treat the request as a guest's.
   * @default the user's `id`, `scopes` and `permissions`, with its `claims` or else the whole user as claims
   */
  readonly mapUser?: (user: User, info: unknown) => Lookup<Caller>;
  /** The options that you would pass to `passport.authenticate()`. */
  readonly strategyOptions?: object;
}

const WHERE = 'passportAuthenticator';

/**
 * Signs callers in with a Passport strategy. It needs neither Passport itself nor a session, and never redirects.
 *
 * @example
 * ```ts
 * passportAuthenticator(new BasicStrategy(checkPassword), { securityScheme: { type: 'http', scheme: 'basic' } });
 * ```
 */
export function passportAuthenticator<User>(
  strategy: PassportStrategy,
  options: PassportAuthenticatorOptions<User>,
): Authenticator {
  if (typeof strategy?.authenticate !== 'function') {
    throw new DeclarationError(WHERE, 'the strategy has no authenticate()', 'Pass an instance, not the class');
  }
  checkKeys(WHERE, options, ['name', 'securityScheme', 'challenge', 'mapUser', 'strategyOptions']);
  const { name = strategy.name ?? 'passport', securityScheme, challenge, mapUser = asCaller } = options;
  return {
    name,
    securityScheme,
    challenge,
    async authenticate(request) {
      const success = await runStrategy(strategy, request, options.strategyOptions);
      return success && mapUser(success.user as User, success.info);
    },
  };
}

function asCaller(user: unknown): Caller {
  const { id, scopes, permissions, claims = user as Caller['claims'] } = user as Caller;
  return { id, scopes, permissions, claims };
}
