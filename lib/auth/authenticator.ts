import type { OpenAPIObject } from '@nestjs/swagger';
import type { PlatformRequest } from '../http/request-response';

/** An OpenAPI security scheme, such as `{ type: 'http', scheme: 'basic' }`. */
export type SecurityScheme = Exclude<
  NonNullable<NonNullable<OpenAPIObject['components']>['securitySchemes']>[string],
  { $ref: string }
>;

/** Whom a credential stands for. It becomes the request's `Identity`. */
export interface Caller {
  readonly id: string | number;
  readonly scopes?: readonly string[] | undefined;
  readonly permissions?: readonly string[] | undefined;
  readonly claims?: Readonly<Record<string, unknown>> | undefined;
}

/** A number beyond 2^53 has lost digits, and could stand for someone else. */
export function isCallerId(id: unknown): id is Caller['id'] {
  return typeof id === 'string' ? id !== '' : Number.isSafeInteger(id);
}

/** A value or nothing, now or later. */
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
  /** Its name in `@Authorize({ schemes })`, in `identity.scheme` and in the OpenAPI document. */
  readonly name: string;
  readonly securityScheme: SecurityScheme;
  /**
   * Its part of the `WWW-Authenticate` header.
   * @default derived from `securityScheme`
   */
  readonly challenge?: string | undefined;
  /** Gives nothing for a missing or bad credential, and throws only when it cannot tell. */
  authenticate(request: PlatformRequest): Lookup<Caller>;
  /** @internal Why its key could be broken, to be logged at boot. */
  readonly weakness?: string | undefined;
  /** @internal Ends work in progress when the app closes. */
  readonly abortPending?: () => void;
}
