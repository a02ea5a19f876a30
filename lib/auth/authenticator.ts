import type { OpenAPIObject } from '@nestjs/swagger';
import type { PlatformRequest } from '../http/request-response';

/** An OpenAPI security scheme, such as `{ type: 'http', scheme: 'basic' }`. */
export type SecurityScheme = Exclude<
  NonNullable<NonNullable<OpenAPIObject['components']>['securitySchemes']>[string],
  { $ref: string }
>;

/** The user or client that a credential belongs to. It becomes the request's `Identity`. */
export interface Caller {
  /** A non-empty string or a safe integer. `identity.id` holds it as a string. */
  readonly id: string | number;
  /** Checked by `@Authorize({ scopes })`. */
  readonly scopes?: readonly string[] | undefined;
  /** Checked by `@Authorize({ permissions })`. */
  readonly permissions?: readonly string[] | undefined;
  /** Any other data about the caller, available as `identity.claims`. */
  readonly claims?: Readonly<Record<string, unknown>> | undefined;
}

/** A number beyond 2^53 has lost digits, and could stand for someone else. */
export function isCallerId(id: unknown): id is Caller['id'] {
  return typeof id === 'string' ? id !== '' : Number.isSafeInteger(id);
}

/** The result of a lookup, which may be async: a value, or `null` or `undefined` if nothing was found. */
export type Lookup<T> = T | null | undefined | PromiseLike<T | null | undefined>;

/**
 * Recognises one kind of credential.
 *
 * @example
 * ```ts
 * const session: Authenticator = {
 *   name: 'session',
 *   securityScheme: { type: 'apiKey', in: 'header', name: 'X-Session' },
 *   authenticate: (request) => sessions.find(request.headers['x-session']),
 * };
 * ```
 */
export interface Authenticator {
  /** The authenticator's name in `@Authorize({ schemes })`, in `identity.scheme` and in the OpenAPI document. */
  readonly name: string;
  /** How the OpenAPI document describes the credential. */
  readonly securityScheme: SecurityScheme;
  /**
   * The challenge to send in the `WWW-Authenticate` header.
   * @default derived from `securityScheme`
   */
  readonly challenge?: string | undefined;
  /**
   * Returns the caller, or `null` or `undefined` if the credential is missing or invalid. Throw only if the credential
   * cannot be checked, such as when a database is down.
   */
  authenticate(request: PlatformRequest): Lookup<Caller>;
  /** @internal Why the authenticator's key is weak. It is logged at boot. */
  readonly weakness?: string | undefined;
  /** @internal Ends work in progress when the app closes. */
  readonly abortPending?: () => void;
}
