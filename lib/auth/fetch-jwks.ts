import { createPublicKey } from 'node:crypto';
import type * as JwksRsa from 'jwks-rsa';
import { jwtKey, type JwtChecks, type JwtKey } from './jwt-key';

export interface PublishedKey extends JwtKey {
  readonly id: string | undefined;
}

/** The signing keys at a JWKS URL. It rejects if there are none. */
export async function fetchJwks(jwksUri: string, checks: JwtChecks, signal: AbortSignal): Promise<PublishedKey[]> {
  // It loads an ES module, which Jest cannot do unaided, so apps that fetch no keys must never load it.
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { JwksClient } = require('jwks-rsa') as typeof JwksRsa;

  // The client's own timeout is for an idle socket, and would never end an answer that trickles in.
  async function fetcher() {
    const response = await fetch(jwksUri, { signal, redirect: 'error', headers: { accept: 'application/json' } });
    const text = await response.text();
    if (!response.ok) throw new Error(`it answered ${response.status}`);
    return JSON.parse(text) as { keys: unknown };
  }

  const keys = await new JwksClient({ jwksUri, cache: false, fetcher }).getSigningKeys();
  return keys.map((key) => ({ id: key.kid, ...jwtKey(createPublicKey(key.getPublicKey()), checks, key.alg) }));
}
