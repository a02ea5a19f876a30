import { createPrivateKey, createPublicKey, generateKeyPairSync } from 'node:crypto';

/** Read back from PEM, since Node 20 can deadlock when it collects a key's generator while that key is exported. */
export function keyPair(type: 'rsa' | 'ec' | 'ed25519' | 'x25519', options: object = {}) {
  const pem = generateKeyPairSync(type as 'ed25519', {
    ...options,
    publicKeyEncoding: { type: 'spki', format: 'pem' },
    privateKeyEncoding: { type: 'pkcs8', format: 'pem' },
  });
  return { publicKey: createPublicKey(pem.publicKey), privateKey: createPrivateKey(pem.privateKey) };
}
