import { createPublicKey, createSecretKey, KeyObject } from 'node:crypto';
import { DeclarationError } from '../query/errors/errors';
import { algorithmsFor } from './jwt-key';

const WHERE = 'jwtAuthenticator';

/** The key of the `secret` or the `publicKey` option. Messages never quote either. */
export function localJwtKey(secret?: string | Buffer, publicKey?: string | Buffer | KeyObject): KeyObject {
  if (secret !== undefined) return fromSecret(secret);
  const key = parse(publicKey!);
  if (key && algorithmsFor(key).length > 0) return key;
  throw new DeclarationError(
    WHERE,
    'publicKey is not a supported key',
    'Give an RSA, P-256, P-384, P-521, Ed25519 or Ed448 key, as PEM or a KeyObject',
  );
}

function fromSecret(secret: string | Buffer): KeyObject {
  if (!secret?.length) throw new DeclarationError(WHERE, 'secret is empty', 'Give at least 32 random bytes');
  if (secret.includes('-----BEGIN')) {
    throw new DeclarationError(WHERE, 'secret is a PEM key, with which anyone could sign', 'Pass it as publicKey');
  }
  return createSecretKey(Buffer.from(secret));
}

function parse(key: string | Buffer | KeyObject): KeyObject | undefined {
  try {
    return key instanceof KeyObject && key.type === 'public' ? key : createPublicKey(key);
  } catch {
    return undefined;
  }
}
