import fc from 'fast-check';
import { CompactSign, UnsecuredJWT } from 'jose';
import { jwtAuthenticator, type JwtAuthenticatorOptions } from 'nestjs-apivalk';
import { bearer, secret, sign, useApps, WhoController } from './fixtures';
import { keyPair } from './key-pair';

const rsa = keyPair('rsa', { modulusLength: 2048 });
const ec = keyPair('ec', { namedCurve: 'P-256' });
const pem = rsa.publicKey.export({ type: 'spki', format: 'pem' }) as string;
const now = () => Math.floor(Date.now() / 1000);

describe('jwtAuthenticator', () => {
  const start = useApps();
  const serve = (options: JwtAuthenticatorOptions) =>
    start({ options: { auth: { authenticators: [jwtAuthenticator(options)] } }, controllers: [WhoController] });

  it.each([
    [{ scope: 'a  b' }, ['a', 'b'], []],
    [{ scp: ['a', 'b'] }, ['a', 'b'], []],
    [{ scope: ['a'], scp: 'a b' }, ['a', 'b'], []],
    [{ permissions: 'p q', roles: ['Content Editor', 'p'] }, [], ['p', 'q', 'Content Editor']],
    [{ scope: 5, scp: { a: 1 }, permissions: [null, ['x'], 'p'], roles: null }, [], ['p']],
  ])('reads scopes and permissions from %j', async (claims, scopes, permissions) => {
    const { body } = await (await serve({ secret })).get('/me', await bearer(claims));
    expect(body).toEqual({ id: 'ann', scheme: 'jwt', scopes, permissions, claims: { sub: 'ann', ...claims } });
  });

  it('needs a subject, which may be a whole number', async () => {
    const app = await serve({ secret });
    expect((await app.get('/me', await bearer({ sub: 0 }))).body.id).toBe('0');
    for (const sub of [undefined, null, '', {}, ['a'], true, 2 ** 53]) {
      expect(await app.status('/me', await bearer({ sub }))).toBe(401);
    }
  });

  it.each([
    [{ iss: 'a', aud: 'api' }, 200],
    [{ iss: 'b', aud: ['other', 'api'] }, 200],
    [{ aud: 'api' }, 401],
    [{ iss: 'a' }, 401],
    [{ iss: 'c', aud: 'api' }, 401],
    [{ iss: 'a', aud: 'apis' }, 401],
    [{ iss: 'a', aud: [] }, 401],
  ])('needs the configured issuer and audience: %j gives %i', async (claims, expected) => {
    const app = await serve({ secret, issuer: ['a', 'b'], audience: 'api' });
    expect(await app.status('/me', await bearer(claims))).toBe(expected);
  });

  it('checks exp and nbf, within the clock tolerance', async () => {
    const [strict, lenient] = [await serve({ secret }), await serve({ secret, clockToleranceSeconds: 120 })];
    for (const claims of [{ exp: now() - 60 }, { nbf: now() + 60 }]) {
      expect(await strict.status('/me', await bearer(claims))).toBe(401);
      expect(await lenient.status('/me', await bearer(claims))).toBe(200);
    }
    expect(await lenient.status('/me', await bearer({ exp: now() - 180 }))).toBe(401);
  });

  it.each([
    ['HS512', { secret }, Buffer.from(secret)],
    ['RS256', { publicKey: pem }, rsa.privateKey],
    ['PS384', { publicKey: Buffer.from(pem) }, rsa.privateKey],
    ['ES256', { publicKey: ec.publicKey }, ec.privateKey],
  ])('verifies %s', async (alg, options, key) => {
    expect(await (await serve(options)).status('/me', await bearer({}, key, { alg }))).toBe(200);
  });

  it('takes only algorithms that fit the key and the option', async () => {
    const app = await serve({ publicKey: pem, algorithms: ['RS256'] });
    const tokens = [
      await sign({}, Buffer.from(pem)),
      await sign({}, ec.privateKey, { alg: 'ES256' }),
      await sign({}, rsa.privateKey, { alg: 'RS512' }),
      new UnsecuredJWT({ sub: 'ann' }).encode(),
      `${new UnsecuredJWT({ sub: 'ann' }).encode()}AAAA`,
    ];
    for (const token of tokens) expect(await app.status('/me', { authorization: `Bearer ${token}` })).toBe(401);
  });

  it('refuses a token signed with another secret', async () => {
    expect(await (await serve({ secret })).status('/me', await bearer({}, Buffer.from(`${secret}!`)))).toBe(401);
  });

  it('reads the word Bearer in any case, and no other scheme', async () => {
    const app = await serve({ secret });
    expect(await app.status('/me', { authorization: `bEARER  ${await sign()}` })).toBe(200);
    expect(await app.status('/me', { authorization: `Basic ${await sign()}` })).toBe(401);
  });

  it('leaves a guest for a signed payload that is not a claims set', async () => {
    const app = await serve({ secret });
    for (const payload of ['null', '"ann"', '[]', '5', '{']) {
      const signer = new CompactSign(Buffer.from(payload)).setProtectedHeader({ alg: 'HS256', typ: 'JWT' });
      expect(await app.status('/me', { authorization: `Bearer ${await signer.sign(Buffer.from(secret))}` })).toBe(401);
    }
  });

  it('leaves a guest for any malformed token', async () => {
    const authenticator = jwtAuthenticator({ publicKey: pem });
    const part = fc.oneof(fc.json(), fc.string(), fc.constant('{"alg":"RS256","typ":"JWT"}'));
    const property = fc.asyncProperty(fc.tuple(part, part, part), async (parts) => {
      const authorization = `Bearer ${parts.map((text) => Buffer.from(text).toString('base64url')).join('.')}`;
      expect(await authenticator.authenticate({ headers: { authorization } } as any)).toBeUndefined();
    });
    await fc.assert(property, { seed: 5, numRuns: 500 });
  });

  it('lets a hook map other claims, or reject the token', async () => {
    const mapClaims = async (claims: any) => (claims.revoked ? null : { id: claims.oid, permissions: claims.groups });
    const app = await serve({ secret, mapClaims });
    const { body } = await app.get('/me', await bearer({ sub: undefined, oid: 'o1', groups: ['g'], scope: 's' }));
    expect(body).toMatchObject({ id: 'o1', permissions: ['g'], scopes: ['s'] });
    expect(await app.status('/me', await bearer({ oid: 'o1', revoked: true }))).toBe(401);
    expect(await app.status('/me', await bearer())).toBe(401);
  });

  it.each<[string, any, RegExp]>([
    ['no key', { secret: undefined }, /has no key/],
    ['two keys', { secret, publicKey: pem }, /several keys/],
    ['an empty secret', { secret: '' }, /secret is empty/],
    ['a public key as the secret', { secret: pem }, /Pass it as publicKey/],
    ['a damaged public key', { publicKey: 'abc' }, /not a supported key/],
    ['a key that cannot sign', { publicKey: keyPair('x25519').publicKey }, /not a supported key/],
    ['an algorithm that does not fit', { publicKey: pem, algorithms: ['RS256', 'HS256'] }, /do not fit/],
    ['the algorithm none', { secret, algorithms: ['none'] }, /do not fit/],
    ['HMAC with a JWKS', { jwksUri: 'http://127.0.0.1/', algorithms: ['HS256'] }, /do not fit/],
    ['a blank issuer', { secret, issuer: '' }, /issuer is empty/],
    ['an empty list of audiences', { secret, audience: [] }, /audience is empty/],
    ['a misspelt option', { secret, audiences: 'api' }, /no option "audiences"/],
    ['a tolerance as text', { secret, clockToleranceSeconds: '30' }, /the text "30"/],
    ['a jwksUri that is no URL', { jwksUri: 'jwks.json' }, /not a plain HTTP URL/],
    ['a timeout of zero', { jwksUri: 'http://127.0.0.1/', jwks: { timeout: 0 } }, /jwks.timeout is 0/],
  ])('refuses %s', (_, options, message) => {
    expect(() => jwtAuthenticator(options)).toThrow(message);
  });
});
