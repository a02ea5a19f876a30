import type { KeyObject } from 'node:crypto';
import { DeclarationError } from '../query/errors/errors';
import { JwksCache, type JwksOptions } from './jwks-cache';
import { algorithmsFor, headerOf, jwtKey, PUBLIC_KEY_ALGORITHMS, type Claims, type JwtChecks } from './jwt-key';
import { localJwtKey } from './local-jwt-key';

/** The key that verifies tokens. Set exactly one of `secret`, `publicKey` and `jwksUri`. */
export interface JwtKeyOptions {
  /** The shared secret, for HS256, HS384 and HS512. */
  readonly secret?: string | Buffer | undefined;
  /** An RSA, elliptic-curve or EdDSA key, as PEM or a `KeyObject`. */
  readonly publicKey?: string | Buffer | KeyObject | undefined;
  /** Where the issuer publishes its keys. They are first fetched when a token arrives. */
  readonly jwksUri?: string | undefined;
  /** How keys from `jwksUri` are cached. */
  readonly jwks?: JwksOptions;
}

export interface JwtVerifier {
  /** Returns the token's claims, or `undefined` if the token is invalid. */
  verify(token: string): Promise<Claims | undefined>;
  readonly weakness?: string | undefined;
  readonly abortPending?: () => void;
}

const WHERE = 'jwtAuthenticator';

export function jwtVerifier(options: JwtKeyOptions & JwtChecks): JwtVerifier {
  const { secret, publicKey, jwksUri } = options;
  const given = [secret, publicKey, jwksUri].filter((source) => source !== undefined).length;
  if (given !== 1) {
    const problem = given === 0 ? 'it has no key' : 'it has several keys';
    throw new DeclarationError(WHERE, problem, 'Give exactly one of secret, publicKey and jwksUri');
  }
  if (jwksUri !== undefined) return remoteVerifier(jwksUri, options);
  const key = localJwtKey(secret, publicKey);
  allowedOf(algorithmsFor(key), options);
  return jwtKey(key, options);
}

function remoteVerifier(jwksUri: string, options: JwtKeyOptions & JwtChecks): JwtVerifier {
  const url = URL.canParse(jwksUri) ? new URL(jwksUri) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new DeclarationError(WHERE, 'jwksUri is not a plain HTTP URL', 'Give an https:// URL without a password');
  }
  const allowed = allowedOf(PUBLIC_KEY_ALGORITHMS, options);
  const cache = new JwksCache(url, options, options.jwks);
  return {
    async verify(token) {
      const { alg, kid } = headerOf(token);
      // A token that no key could verify is no reason to fetch.
      if (typeof alg !== 'string' || !allowed.includes(alg)) return undefined;
      if (kid !== undefined && typeof kid !== 'string') return undefined;
      for (const key of await cache.find(kid)) {
        const claims = key.algorithms.includes(alg) && (await key.verify(token));
        if (claims) return claims;
      }
      return undefined;
    },
    abortPending: () => cache.abortPending(),
  };
}

function allowedOf(fitting: readonly string[], { algorithms }: JwtChecks): readonly string[] {
  if (algorithms === undefined) return fitting;
  const listed = algorithms.length > 0 && [...algorithms].every((algorithm) => fitting.includes(algorithm));
  if (listed) return algorithms;
  const problem = `the algorithms [${String(algorithms)}] do not fit the key`;
  throw new DeclarationError(WHERE, problem, `List some of: ${fitting.join(', ')}`);
}
