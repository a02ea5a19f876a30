import type { KeyObject } from 'node:crypto';
import { Strategy, type StrategyOptionsWithoutRequest } from 'passport-jwt';
import { runStrategy } from './run-strategy';

export type JwtAlgorithm = `${'HS' | 'RS' | 'PS' | 'ES'}${256 | 384 | 512}`;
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
  /** The claims of a valid token. */
  verify(token: string): Promise<Claims | undefined>;
}

const family = (prefix: 'HS' | 'RS' | 'PS' | 'ES') => ([256, 384, 512] as const).map((n) => `${prefix}${n}` as const);

export const PUBLIC_KEY_ALGORITHMS: readonly string[] = [...family('RS'), ...family('PS'), ...family('ES')];

const ALGORITHMS: Record<string, readonly JwtAlgorithm[]> = {
  secret: family('HS'),
  rsa: [...family('RS'), ...family('PS')],
  prime256v1: ['ES256'],
  secp384r1: ['ES384'],
  secp521r1: ['ES512'],
};

export function algorithmsFor(key: KeyObject): readonly JwtAlgorithm[] {
  return ALGORITHMS[key.asymmetricKeyDetails?.namedCurve ?? key.asymmetricKeyType ?? key.type] ?? [];
}

/** A key that takes only the algorithms that fit it, that the checks allow and, if it names one, that it names. */
export function jwtKey(key: KeyObject, checks: JwtChecks, named?: string): JwtKey {
  const algorithms = algorithmsFor(key).filter(
    (algorithm) => (checks.algorithms?.includes(algorithm) ?? true) && (named ?? algorithm) === algorithm,
  );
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
  return {
    algorithms,
    verify: (token) =>
      runStrategy(strategy, token).then(
        (success) => success?.user as Claims | undefined,
        // Nothing but the token can make this fail: jsonwebtoken throws on a payload of `null`.
        () => undefined,
      ),
  };
}
