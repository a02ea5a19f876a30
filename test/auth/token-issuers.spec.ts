import { createHmac } from 'node:crypto';
import { Controller, Get, Res, UnauthorizedException } from '@nestjs/common';
import { Authorize, jwtAuthenticator, type Authenticator } from 'nestjs-apivalk';
import { ExtractJwt } from 'passport-jwt';
import { platforms } from '../support/serve';
import { bearer, captureLog, listen, secret, sign, useApps, WhoController } from './fixtures';
import { keyPair } from './key-pair';

@Controller()
class OrdersController {
  @Get('write') @Authorize({ scopes: ['orders:write'] }) write() {}

  @Get('own') own(@Res({ passthrough: true }) response: any) {
    response.header('WWW-Authenticate', 'Bearer realm="orders"');
    throw new UnauthorizedException();
  }
}

const withAuth = (...authenticators: Authenticator[]) => ({
  options: { auth: { authenticators } },
  controllers: [WhoController, OrdersController],
});

describe.each(platforms)('tokens on %s', (platform) => {
  const start = useApps(platform);

  it('finds a token in a cookie', async () => {
    const app = await start(
      withAuth(
        jwtAuthenticator({
          secret,
          jwtFromRequest: ({ headers }) => /(?:^|; *)token=([^;]+)/.exec(headers.cookie ?? '')?.[1],
          securityScheme: { type: 'apiKey', in: 'cookie', name: 'token' },
        }),
      ),
    );
    expect((await app.get('/me', { cookie: `theme=dark; token=${await sign()}` })).body.id).toBe('ann');
    expect(await app.status('/me', { cookie: `other_token=${await sign()}` })).toBe(401);
    const refused = await app.get('/me', await bearer());
    expect([refused.status, refused.headers.get('www-authenticate')]).toEqual([401, 'ApiKey cookie="token"']);
  });

  it("takes passport-jwt's extractors", async () => {
    const jwtFromRequest = ExtractJwt.fromAuthHeaderWithScheme('Token');
    const securityScheme = { type: 'http', scheme: 'token' } as const;
    const app = await start(withAuth(jwtAuthenticator({ secret, jwtFromRequest, securityScheme })));
    expect((await app.get('/me', { authorization: `Token ${await sign()}` })).body.id).toBe('ann');
    expect((await app.get('/me', await bearer())).headers.get('www-authenticate')).toBe('Token');
  });

  it('says in the challenge why a request was refused', async () => {
    const app = await start(withAuth(jwtAuthenticator({ secret })));
    const answer = async (sent?: Record<string, string>) => {
      const { status, headers } = await app.get('/write', sent);
      return [status, headers.get('www-authenticate')];
    };
    expect(await answer()).toEqual([401, 'Bearer']);
    expect(await answer(await bearer({ exp: 1 }))).toEqual([401, 'Bearer error="invalid_token"']);
    expect(await answer(await bearer())).toEqual([403, 'Bearer error="insufficient_scope", scope="orders:write"']);
    expect(await answer(await bearer({ scope: 'orders:write' }))).toEqual([200, null]);
  });

  it('keeps a challenge that the app has set', async () => {
    const app = await start(withAuth(jwtAuthenticator({ secret })));
    const { status, headers } = await app.get('/own');
    expect([status, headers.get('www-authenticate')]).toEqual([401, 'Bearer realm="orders"']);
  });

  it("keeps an authenticator's own challenge", async () => {
    const app = await start(withAuth({ ...jwtAuthenticator({ secret }), challenge: 'Bearer realm="staff"' }));
    const { headers } = await app.get('/me', await bearer({ exp: 1 }));
    expect(headers.get('www-authenticate')).toBe('Bearer realm="staff"');
  });
});

describe('keys and headers', () => {
  const start = useApps();

  it('verifies the signature and the claims of an EdDSA token', async () => {
    const { publicKey, privateKey } = keyPair('ed25519');
    const app = await start(withAuth(jwtAuthenticator({ publicKey, audience: 'orders' })));
    const token = (claims: object, key = privateKey) => bearer({ aud: 'orders', ...claims }, key, { alg: 'EdDSA' });
    expect((await app.get('/me', await token({ scope: 'read' }))).body).toMatchObject({ id: 'ann', scopes: ['read'] });
    expect(await app.status('/me', await token({}, keyPair('ed25519').privateKey))).toBe(401);
    expect(await app.status('/me', await token({ exp: 1 }))).toBe(401);
    expect(await app.status('/me', await token({ aud: 'billing' }))).toBe(401);
    expect(await app.status('/me', await bearer({ aud: 'orders' }))).toBe(401);
  });

  it('refuses an unknown crit', async () => {
    const app = await start(withAuth(jwtAuthenticator({ secret })));
    const statusFor = (header: object) => {
      const parts = [{ alg: 'HS256', ...header }, { sub: 'ann' }];
      const signed = parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.');
      const signature = createHmac('sha256', secret).update(signed).digest('base64url');
      return app.status('/me', { authorization: `Bearer ${signed}.${signature}` });
    };
    expect(await statusFor({ region: 'eu' })).toBe(200);
    expect(await statusFor({ region: 'eu', crit: ['region'] })).toBe(401);
  });

  it('warns at boot of a short secret and a small RSA key, without quoting them', async () => {
    const { lines, application } = captureLog();
    const { publicKey } = keyPair('rsa', { modulusLength: 1024 });
    await start({
      ...withAuth(
        jwtAuthenticator({ name: 'short', secret: 'x'.repeat(31) }),
        jwtAuthenticator({ name: 'enough', secret: 'x'.repeat(32) }),
        jwtAuthenticator({ name: 'small', publicKey }),
      ),
      application,
    });
    expect(lines.filter((line) => line.includes('is weak'))).toEqual([
      expect.stringContaining('"short" is weak: its secret has fewer than 32 bytes'),
      expect.stringContaining('"small" is weak: its RSA key has fewer than 2048 bits'),
    ]);
    expect(lines.join()).not.toContain('xxxx');
  });
});

describe('the recipes of docs/security/authentication.md', () => {
  const start = useApps();
  const { publicKey, privateKey } = keyPair('rsa', { modulusLength: 2048 });
  let server: Awaited<ReturnType<typeof listen>>;
  let issuer: string;
  const token = (claims: object) => bearer({ iss: issuer, ...claims }, privateKey, { alg: 'RS256', kid: 'one' });

  beforeAll(async () => {
    const keys = [{ ...publicKey.export({ format: 'jwk' }), kid: 'one', alg: 'RS256', use: 'sig' }];
    server = await listen((_, response) => response.end(JSON.stringify({ keys })));
    issuer = new URL(server.url).origin;
  });
  afterAll(() => server.stop());

  it("reads Keycloak's realm roles and the roles of one client", async () => {
    const realm = issuer;
    type Roles = { roles?: string[] } | undefined;

    const keycloak = jwtAuthenticator({
      jwksUri: `${realm}/protocol/openid-connect/certs`,
      issuer: realm,
      audience: 'orders',
      mapClaims: (claims) => {
        const ofRealm = claims['realm_access'] as Roles;
        const ofClient = (claims['resource_access'] as Record<string, Roles> | undefined)?.['orders'];
        return { permissions: [...(ofRealm?.roles ?? []), ...(ofClient?.roles ?? [])] };
      },
    });

    const app = await start(withAuth(keycloak));
    const claims = {
      aud: ['orders', 'account'],
      scope: 'openid profile',
      realm_access: { roles: ['staff'] },
      resource_access: { orders: { roles: ['refund'] }, account: { roles: ['manage-account'] } },
    };
    expect((await app.get('/me', await token(claims))).body).toMatchObject({
      id: 'ann',
      scopes: ['openid', 'profile'],
      permissions: ['staff', 'refund'],
    });
    expect((await app.get('/me', await token({ aud: 'orders' }))).body.permissions).toEqual([]);
    expect(await app.status('/me', await token({ ...claims, aud: 'account' }))).toBe(401);
  });

  it("takes Cognito's access tokens for one app client", async () => {
    const pool = issuer;

    const cognito = jwtAuthenticator({
      jwksUri: `${pool}/.well-known/jwks.json`,
      issuer: pool,
      mapClaims: (claims) =>
        claims['token_use'] === 'access' && claims['client_id'] === 'your-app-client-id'
          ? { permissions: (claims['cognito:groups'] as string[] | undefined) ?? [] }
          : null,
    });

    const app = await start(withAuth(cognito));
    const claims = { token_use: 'access', client_id: 'your-app-client-id', scope: 'orders/read' };
    expect((await app.get('/me', await token({ ...claims, 'cognito:groups': ['staff'] }))).body).toMatchObject({
      id: 'ann',
      scopes: ['orders/read'],
      permissions: ['staff'],
    });
    expect((await app.get('/me', await token(claims))).body.permissions).toEqual([]);
    expect(await app.status('/me', await token({ ...claims, token_use: 'id' }))).toBe(401);
    expect(await app.status('/me', await token({ ...claims, client_id: 'another' }))).toBe(401);
    expect(await app.status('/me', await token({ ...claims, iss: `${pool}/another` }))).toBe(401);
  });
});
