import type { PlatformRequest } from '../http/request-response';
import { checkInteger, checkKeys, isNameList } from '../options/option-checks';
import { DeclarationError } from '../query/errors/errors';
import { isCallerId, type Authenticator, type Caller, type Lookup, type SecurityScheme } from './authenticator';
import type { Claims, JwtAlgorithm } from './jwt-key';
import { jwtVerifier, type JwtKeyOptions } from './jwt-verifier';

/** The options of `jwtAuthenticator()`. */
export interface JwtAuthenticatorOptions extends JwtKeyOptions {
  /** The authenticator's name in `@Authorize({ schemes })` and in the OpenAPI document. @default 'jwt' */
  readonly name?: string;
  /** The token must have an `iss` that is one of these. */
  readonly issuer?: string | readonly string[] | undefined;
  /** The token must have an `aud` that holds one of these. */
  readonly audience?: string | readonly string[] | undefined;
  /** The signature algorithms to accept. @default all that fit the key */
  readonly algorithms?: readonly JwtAlgorithm[];
  /**
   * The clock skew to allow when checking `exp` and `nbf`.
   * @default 0
   */
  readonly clockToleranceSeconds?: number;
  /** Maps a valid token's claims to caller properties, which override the defaults. `null` rejects the token. */
  readonly mapClaims?: (claims: Claims) => Lookup<Partial<Caller>>;
  /**
   * Extracts the token from the request. passport-jwt's `ExtractJwt` functions work here.
   * @default `Authorization: Bearer`
   */
  jwtFromRequest?(this: void, request: PlatformRequest): string | null | undefined;
  /** Where the token is, for the OpenAPI document and `WWW-Authenticate`. @default a bearer token */
  readonly securityScheme?: SecurityScheme;
  /** The description of the security scheme in the OpenAPI document. */
  readonly description?: string;
}

const WHERE = 'jwtAuthenticator';
const KEY_OPTIONS = ['secret', 'publicKey', 'jwksUri', 'jwks'];
const CHECK_OPTIONS = ['issuer', 'audience', 'algorithms', 'clockToleranceSeconds'];
const PLACE_OPTIONS = ['jwtFromRequest', 'securityScheme', 'description'];
const JWT = /^[\w-]+\.[\w-]+\.[\w-]+$/;
const BEARER: SecurityScheme = { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' };

/**
 * Signs callers in by `Authorization: Bearer <JWT>`. The id is `sub`, the scopes are `scope` and `scp`, and the
 * permissions are `permissions` and `roles`.
 *
 * @example
 * ```ts
 * jwtAuthenticator({ jwksUri: 'https://id.example.com/jwks.json', issuer: 'https://id.example.com', audience: 'api' });
 * ```
 */
export function jwtAuthenticator(options: JwtAuthenticatorOptions): Authenticator {
  checkKeys(WHERE, options, ['name', ...KEY_OPTIONS, ...CHECK_OPTIONS, 'mapClaims', ...PLACE_OPTIONS]);
  const { jwtFromRequest = bearerToken, securityScheme = BEARER } = options;
  if (typeof jwtFromRequest !== 'function')
    throw new DeclarationError(WHERE, 'jwtFromRequest is not a function', 'Pass one that gives the token or null');
  const { name = 'jwt', mapClaims, description, clockToleranceSeconds = 0 } = options;
  checkInteger(WHERE, 'clockToleranceSeconds', clockToleranceSeconds, 0);
  checkExpected('issuer', options.issuer);
  checkExpected('audience', options.audience);
  const verifier = jwtVerifier(options);

  async function callerFor(token: string): Promise<Caller | undefined> {
    const claims = await verifier.verify(token);
    if (!claims) return undefined;
    const mapped = mapClaims ? await mapClaims(claims) : {};
    if (!mapped) return undefined;
    const caller = {
      id: claims['sub'] as Caller['id'],
      scopes: namesIn(claims['scope'], claims['scp']),
      permissions: namesIn(claims['permissions'], claims['roles']),
      claims,
      ...mapped,
    };
    return isCallerId(caller.id) ? caller : undefined;
  }

  return {
    name,
    securityScheme: { ...securityScheme, ...(description && { description }) },
    authenticate(request) {
      const token = jwtFromRequest(request);
      return typeof token === 'string' && JWT.test(token) ? callerFor(token) : undefined;
    },
    weakness: verifier.weakness,
    abortPending: verifier.abortPending,
  };
}

function bearerToken({ headers: { authorization } }: PlatformRequest): string | undefined {
  return authorization && /^bearer +(\S+)$/i.exec(authorization)?.[1];
}

/** jsonwebtoken skips the check for an empty string, which is what a blank environment variable gives. */
function checkExpected(option: string, value: unknown): void {
  const values = [value].flat();
  if (value === undefined || (values.length > 0 && isNameList(values))) return;
  throw new DeclarationError(WHERE, `${option} is empty or not text`, 'Give one or more names, or leave it out');
}

function namesIn(...claims: unknown[]): string[] {
  const names = claims.flatMap((claim) => (typeof claim === 'string' ? claim.split(' ') : claim));
  return [...new Set(names.filter((name): name is string => typeof name === 'string' && name !== ''))];
}
