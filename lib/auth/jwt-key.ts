import { createHmac, createSecretKey, randomBytes, verify, type KeyObject } from 'node:crypto';
import { Strategy, type StrategyOptionsWithoutRequest } from 'passport-jwt';
import { runStrategy } from './run-strategy';

/** A signature algorithm that `jwtAuthenticator()` can verify. */
export type JwtAlgorithm = `${'HS' | 'RS' | 'PS' | 'ES'}${256 | 384 | 512}` | 'EdDSA' | 'Ed25519' | 'Ed448';
/** The payload of a verified token. */
export type Claims = Readonly<Record<string, unknown>>;

/** What a token must fulfil, besides its signature. */
export interface JwtChecks {
  readonly issuer?: string | readonly string[] | undefined;
  readonly audience?: string | readonly string[] | undefined;
  readonly algorithms?: readonly JwtAlgorithm[] | undefined;
  readonly clockToleranceSeconds?: number | undefined;
}

export interface JwtKey {
  readonly algorithms: readonly string[];
  /** Why the key is weak, if it is smaller than RFC 7518 requires. */
  readonly weakness: string | undefined;
  /** Returns the token's claims, or `undefined` if the token is invalid. */
  verify(token: string): Promise<Claims | undefined>;
}

const family = (prefix: 'HS' | 'RS' | 'PS' | 'ES') => ([256, 384, 512] as const).map((n) => `${prefix}${n}` as const);

const ALGORITHMS: Record<string, readonly JwtAlgorithm[]> = {
  secret: family('HS'),
  rsa: [...family('RS'), ...family('PS')],
  prime256v1: ['ES256'],
  secp384r1: ['ES384'],
  secp521r1: ['ES512'],
  ed25519: ['EdDSA', 'Ed25519'],
  ed448: ['EdDSA', 'Ed448'],
};

export const PUBLIC_KEY_ALGORITHMS: readonly string[] = [...new Set(Object.values(ALGORITHMS).flat())].filter(
  (name) => !name.startsWith('HS'),
);

const HS256_HEADER = Buffer.from('{"alg":"HS256"}').toString('base64url');

export function algorithmsFor(key: KeyObject): readonly JwtAlgorithm[] {
  return ALGORITHMS[key.asymmetricKeyDetails?.namedCurve ?? key.asymmetricKeyType ?? key.type] ?? [];
}

/**
 * Wraps a key so that it accepts only algorithms that fit its type, that `checks` allows and that equal `named`, if
 * given.
 */
export function jwtKey(key: KeyObject, checks: JwtChecks, named?: string): JwtKey {
  const fitting = algorithmsFor(key);
  const algorithms = fitting.filter(
    (algorithm) => (checks.algorithms?.includes(algorithm) ?? true) && (named ?? algorithm) === algorithm,
  );
  const check = fitting.includes('EdDSA') ? edwardsCheck(key, checks) : passportCheck(key, algorithms, checks);
  return {
    algorithms,
    weakness: weaknessOf(key),
    async verify(token) {
      const { alg, crit } = headerOf(token);
      // `crit` lists extensions that a reader must understand, and we know none.
      return crit === undefined && algorithms.includes(alg as JwtAlgorithm) ? check(token) : undefined;
    },
  };
}

export function headerOf(token: string): Claims {
  try {
    return Object(JSON.parse(Buffer.from(token.slice(0, token.indexOf('.')), 'base64url').toString())) as Claims;
  } catch {
    return {};
  }
}

function passportCheck(key: KeyObject, algorithms: readonly JwtAlgorithm[], checks: JwtChecks): JwtKey['verify'] {
  const options = {
    // passport-jwt's types lack KeyObject, which spares jsonwebtoken from parsing the key for every token.
    secretOrKey: key as unknown as Buffer,
    jwtFromRequest: (token: string) => token,
    algorithms,
    issuer: checks.issuer,
    audience: checks.audience,
    jsonWebTokenOptions: { clockTolerance: checks.clockToleranceSeconds },
  } as StrategyOptionsWithoutRequest;
  const strategy = new Strategy(options, (payload: unknown, done) =>
    done(null, typeof payload === 'object' && payload),
  );
  return (token) =>
    runStrategy(strategy, token).then(
      (success) => success?.user as Claims | undefined,
      // Nothing but the token can make this fail: jsonwebtoken throws on a payload of `null`.
      () => undefined,
    );
}

/**
 * jsonwebtoken has no EdDSA. Node checks the signature, and the payload is then signed again with a secret that never
 * leaves this function, so that its claims pass the very same checks as those of any other token.
 */
function edwardsCheck(key: KeyObject, checks: JwtChecks): JwtKey['verify'] {
  const secret = createSecretKey(randomBytes(32));
  const checkClaims = passportCheck(secret, ['HS256'], checks);
  return async (token) => {
    const [header, payload, signature = ''] = token.split('.');
    if (!verify(null, Buffer.from(`${header}.${payload}`), key, Buffer.from(signature, 'base64url'))) return undefined;
    const signed = `${HS256_HEADER}.${payload}`;
    return checkClaims(`${signed}.${createHmac('sha256', secret).update(signed).digest('base64url')}`);
  };
}

function weaknessOf({ symmetricKeySize = Infinity, asymmetricKeyDetails }: KeyObject): string | undefined {
  if (symmetricKeySize < 32) return 'its secret has fewer than 32 bytes, so one token may be enough to guess it';
  return (asymmetricKeyDetails?.modulusLength ?? Infinity) < 2048 ? 'its RSA key has fewer than 2048 bits' : undefined;
}
