import { createPublicKey, type JsonWebKey } from 'node:crypto';
import { jwtKey, type JwtChecks, type JwtKey } from './jwt-key';

export interface PublishedKey extends JwtKey {
  readonly id: string | undefined;
}

/** Fetches the signing keys at a JWKS URL. An empty set is not an error: it is how an issuer withdraws all its keys. */
export async function fetchJwks(jwksUri: string, checks: JwtChecks, signal: AbortSignal): Promise<PublishedKey[]> {
  const response = await fetch(jwksUri, { signal, redirect: 'error', headers: { accept: 'application/json' } });
  const text = await response.text();
  if (!response.ok) throw new Error(`it answered ${response.status}`);
  const { keys } = Object(JSON.parse(text)) as { keys?: unknown };
  if (!Array.isArray(keys)) throw new Error('it is no key set');
  return keys.flatMap((jwk) => signingKey(Object(jwk) as JsonWebKey, checks) ?? []);
}

/** RFC 7517 has a reader skip the keys that it cannot use. */
function signingKey(jwk: JsonWebKey, checks: JwtChecks): PublishedKey | undefined {
  const { kid, alg, use = 'sig', key_ops: operations } = jwk;
  if (use !== 'sig' || (Array.isArray(operations) && !operations.includes('verify'))) return undefined;
  try {
    const key = jwtKey(createPublicKey({ key: jwk, format: 'jwk' }), checks, alg as string | undefined);
    return { ...key, id: kid as string | undefined };
  } catch {
    return undefined;
  }
}
