import type { PlatformRequest } from '../http/request-response';
import { checkKeys } from '../options/option-checks';
import { DeclarationError } from '../query/errors/errors';
import type { Authenticator, Caller, Lookup } from './authenticator';

/** The options of `apiKeyAuthenticator()`. */
export interface ApiKeyAuthenticatorOptions {
  /** The authenticator's name in `@Authorize({ schemes })` and in the OpenAPI document. @default 'apiKey' */
  readonly name?: string;
  /** The request header that holds the key. @default 'X-Api-Key' */
  readonly header?: string;
  /** Returns the key's owner, or `null` for an unknown key. */
  verify(this: void, key: string, request: PlatformRequest): Lookup<Caller>;
  /** The description of the security scheme in the OpenAPI document. */
  readonly description?: string;
}

const WHERE = 'apiKeyAuthenticator';

/**
 * Signs callers in by a key in a header.
 *
 * @example
 * ```ts
 * apiKeyAuthenticator({ header: 'X-Api-Key', verify: (key) => keys.findOwner(key) });
 * ```
 */
export function apiKeyAuthenticator(options: ApiKeyAuthenticatorOptions): Authenticator {
  checkKeys(WHERE, options, ['name', 'header', 'verify', 'description']);
  const { name = 'apiKey', header = 'X-Api-Key', verify, description } = options;
  if (typeof verify !== 'function') {
    throw new DeclarationError(WHERE, 'verify is not a function', 'Pass verify(key), which gives { id } or null');
  }
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(header)) {
    throw new DeclarationError(WHERE, `"${header}" is not a header's name`, 'Use a name such as X-Api-Key');
  }
  const field = header.toLowerCase();
  return {
    name,
    securityScheme: { type: 'apiKey', in: 'header', name: header, ...(description && { description }) },
    authenticate(request) {
      const key = request.headers[field];
      return typeof key === 'string' && key !== '' ? verify(key, request) : undefined;
    },
  };
}
