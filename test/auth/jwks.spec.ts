import type { ServerResponse } from 'node:http';
import { jwtAuthenticator, type JwtAuthenticatorOptions } from 'nestjs-apivalk';
import { platforms } from '../support/serve';
import { apiKey, bearer, captureLog, keys, listen, times, until, useApps, useClock, WhoController } from './fixtures';
import { keyPair } from './key-pair';

const pairs = {
  old: keyPair('rsa', { modulusLength: 2048 }),
  new: keyPair('ec', { namedCurve: 'P-256' }),
};
type Name = keyof typeof pairs;
const algorithms = { old: 'RS256', new: 'ES256' };
const jwk = (kid: Name) => ({ ...pairs[kid].publicKey.export({ format: 'jwk' }), kid, alg: algorithms[kid] });
const token = (name: Name, header = {}) =>
  bearer({}, pairs[name].privateKey, { alg: algorithms[name], kid: name, ...header });
const MINUTE = 60_000;

describe.each(platforms)('jwtAuthenticator with a JWKS on %s', (platform) => {
  const start = useApps(platform);
  const advance = useClock();
  let issuer: Awaited<ReturnType<typeof listen>>;
  let fetches: number;
  let answer: (response: ServerResponse) => unknown;
  const publish = (...keys: object[]) => (answer = (response) => response.end(JSON.stringify({ keys })));

  beforeEach(async () => {
    fetches = 0;
    publish(jwk('old'));
    issuer = await listen((_, response) => {
      fetches++;
      answer(response);
    });
  });
  afterEach(() => issuer.stop());

  async function serve(jwks?: JwtAuthenticatorOptions['jwks']) {
    const { lines, application } = captureLog();
    const auth = { authenticators: [jwtAuthenticator({ jwksUri: issuer.url, jwks }), keys] };
    const app = await start({ options: { auth }, controllers: [WhoController], application });
    return { ...app, lines, me: async (name: Name, header = {}) => app.status('/me', await token(name, header)) };
  }

  it('fetches once for concurrent requests, and again only when the keys are old', async () => {
    const app = await serve();
    expect(fetches).toBe(0);
    expect(new Set(await times(20, () => app.me('old')))).toEqual(new Set([200]));
    advance(9 * MINUTE);
    expect([await app.me('old'), fetches]).toEqual([200, 1]);
    advance(MINUTE);
    expect([await app.me('old'), fetches]).toEqual([200, 2]);
  });

  it('takes a rotated key at once, and drops the retired one', async () => {
    const app = await serve();
    await app.me('old');
    publish(jwk('new'));
    expect(new Set(await times(10, () => app.me('new')))).toEqual(new Set([200]));
    expect([await app.me('old'), fetches]).toEqual([401, 2]);
  });

  it('stops trusting a withdrawn key when the cache is old', async () => {
    const app = await serve();
    await app.me('old');
    publish(jwk('new'));
    advance(10 * MINUTE);
    expect(await app.me('old')).toBe(401);
  });

  it.each(['up', 'failing'])(
    'refetches once a cool-down for 100 unknown key ids while the server is %s',
    async (state) => {
      const app = await serve({ cooldown: 5 * MINUTE });
      await app.me('old');
      if (state === 'failing') answer = (response) => response.writeHead(500).end();
      for (let index = 0; index < 100; index++) expect(await app.me('old', { kid: `unknown-${index}` })).toBe(401);
      expect([await app.me('old'), fetches]).toEqual([200, 2]);
      publish(jwk('new'));
      expect(await app.me('new')).toBe(401);
      advance(5 * MINUTE);
      expect([await app.me('new'), fetches]).toEqual([200, 3]);
    },
  );

  it('serves known keys for a bounded time after the server stops, then 503, then recovers', async () => {
    const app = await serve();
    await app.me('old');
    await issuer.stop();
    advance(69 * MINUTE);
    expect(await app.me('old')).toBe(200);
    advance(MINUTE);
    expect(await app.me('old')).toBe(503);
    await issuer.start();
    advance(1000);
    await until(async () => (await app.me('old')) === 200);
  });

  it('does not make known keys wait for retries during an outage', async () => {
    const app = await serve({ timeout: 10 * MINUTE });
    await app.me('old');
    answer = (response) => response.writeHead(500).end();
    advance(10 * MINUTE);
    expect([await app.me('old'), await app.me('old'), fetches]).toEqual([200, 200, 2]);
    answer = () => {};
    advance(MINUTE);
    expect(await app.me('old')).toBe(200);
    await until(() => fetches === 3);
  });

  it.each<[string, typeof answer]>([
    ['an error', (response) => response.writeHead(500).end()],
    ['a redirect', (response) => response.writeHead(302, { location: issuer.url }).end()],
    ['HTML', (response) => response.end('<html>')],
    ['null', (response) => response.end('null')],

    ['nothing', () => {}],
    ['half a body', (response) => response.write('{"keys":')],
  ])('answers 503 when it has no keys and the server sends %s', async (_, behaviour) => {
    answer = behaviour;
    const app = await serve({ timeout: 200 });
    const { status, text } = await app.get('/me', await token('old'));
    expect(status).toBe(503);
    expect(text).not.toContain('127.0.0.1');
    expect(app.lines.join()).toContain(`Cannot fetch keys from ${issuer.url}`);
  });

  it.each([
    ['no keys', '{"keys":[]}'],
    ['only a shared secret', '{"keys":[{"kty":"oct","k":"AAAA","kid":"old"}]}'],
  ])('withdraws its keys when the server sends %s', async (_, text) => {
    const app = await serve();
    expect(await app.me('old')).toBe(200);
    answer = (response) => response.end(text);
    advance(10 * MINUTE);
    expect(await app.me('old')).toBe(401);
    expect(app.lines.join()).toContain('has no signing keys');
  });

  it('still serves guests, public routes and API keys when it has no keys', async () => {
    await issuer.stop();
    const app = await serve();
    const headers = await token('old');
    expect(await app.status('/me')).toBe(401);
    expect((await app.get('/open', headers)).body).toEqual({ identity: null });
    expect(await app.status('/me', { ...headers, ...apiKey('plain') })).toBe(200);
    expect(app.lines.join()).not.toContain(headers.authorization.split('.')[2]);
  });

  it('does not fetch for a token that no published key could verify', async () => {
    const app = await serve();
    expect(await app.status('/me', await bearer({}, undefined, { kid: 'old' }))).toBe(401);
    expect(await app.status('/me', { authorization: 'Bearer a.b.c' })).toBe(401);
    expect([await app.me('old', { kid: { id: 1 } }), fetches]).toEqual([401, 0]);
  });

  it('holds a key to its published algorithm and use', async () => {
    publish(jwk('old'), { ...jwk('new'), use: 'enc' });
    const app = await serve();
    expect([await app.me('old'), await app.me('old', { alg: 'PS256' }), await app.me('new')]).toEqual([200, 401, 401]);
  });

  it('tries every key for a token without a key id, and skips unusable keys', async () => {
    const ed25519 = keyPair('ed25519').publicKey.export({ format: 'jwk' });
    publish({ kty: 'RSA', kid: 'damaged' }, ed25519, jwk('old'), jwk('new'));
    expect(await (await serve()).me('new', { kid: undefined })).toBe(200);
  });

  it('ends a pending fetch when the app closes', async () => {
    let closed = false;
    answer = (response) => response.on('close', () => (closed = true));
    const app = await serve({ timeout: 10 * MINUTE });
    const request = app.me('old').catch(() => 'cut off');
    await until(() => fetches === 1);
    await app.close();
    await until(() => closed);
    expect(await request).not.toBe(200);
  });
});
