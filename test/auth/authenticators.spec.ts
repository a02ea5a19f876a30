import {
  ForbiddenException,
  Inject,
  Injectable,
  Module,
  ServiceUnavailableException,
  UnauthorizedException,
} from '@nestjs/common';
import { ExtractJwt, Strategy } from 'passport-jwt';
import {
  apiKeyAuthenticator,
  ApivalkModule,
  Authorize,
  passportAuthenticator,
  type Authenticator,
} from 'nestjs-apivalk';
import { Authenticators } from '../../lib/auth/authenticators';
import { create, platforms } from '../support/serve';
import { apiKey, bearer, captureLog, controllerWith, keys, secret, times, useApps, WhoController } from './fixtures';

const securityScheme = { type: 'http', scheme: 'basic' } as const;

@Injectable()
class SessionAuthenticator implements Authenticator {
  readonly name = 'session';
  readonly securityScheme = { type: 'apiKey', in: 'cookie', name: 'sid' } as const;

  constructor(@Inject('sessions') private readonly sessions: Map<string, string>) {}

  authenticate({ headers }: any) {
    const id = this.sessions.get(headers.cookie);
    return id ? { id } : null;
  }
}

@Module({
  providers: [SessionAuthenticator, { provide: 'sessions', useFactory: async () => new Map([['sid=1', 'ann']]) }],
  exports: [SessionAuthenticator],
})
class SessionModule {}

describe.each(platforms)('authenticators on %s', (platform) => {
  const start = useApps(platform);

  async function serve(...authenticators: any[]) {
    const { lines, application } = captureLog();
    const setup = { options: { auth: { authenticators } }, imports: [SessionModule], application };
    return { ...(await start({ ...setup, controllers: [WhoController] })), lines };
  }

  describe('apiKeyAuthenticator', () => {
    it('hands verify the key from its header, and fills in the identity', async () => {
      const verify = jest.fn(async (_key: string) => ({ id: 7 }));
      const app = await serve(apiKeyAuthenticator({ name: 'partner', header: 'X-Partner', verify }));
      const { body } = await app.get('/me', { 'x-partner': 'k' });
      expect(body).toEqual({ id: '7', scheme: 'partner', scopes: [], permissions: [], claims: {} });
      expect([await app.status('/me'), await app.status('/me', { 'x-partner': '' })]).toEqual([401, 401]);
      expect(verify.mock.calls.map(([key]) => key)).toEqual(['k']);
    });

    it.each([[true], ['ann'], [{}], [{ id: '' }], [{ id: 'a', scopes: 'read write' }]])(
      'signs nobody in when verify gives %j, and logs the fix',
      async (result: any) => {
        const app = await serve(apiKeyAuthenticator({ verify: () => result }));
        expect(await app.status('/me', apiKey('key-1'))).toBe(500);
        expect(app.lines.join()).toContain('Return { id, scopes?');
      },
    );
  });

  describe('an authenticator that throws', () => {
    const failing = (error: (key: string) => unknown) =>
      apiKeyAuthenticator({ name: 'failing', header: 'X-Other', verify: async (key) => Promise.reject(error(key)) });
    const quoting = failing((key) => Object.assign(new Error(`no table for ${key}`, { cause: key }), { key }));
    const headers = { 'x-other': 'sk_live_123' };

    it.each([
      ['/me', 500],
      ['/open', 200],
    ])('gives %s a %i, and is logged without the credential', async (path, status) => {
      const app = await serve(quoting);
      const response = await app.get(path, headers);
      expect(response.status).toBe(status);
      expect(app.lines).toEqual([expect.stringContaining('no table for [hidden]')]);
      expect(app.lines.join() + response.text).not.toContain('sk_live_123');
    });

    it.each([
      ['a bearer token', securityScheme, { authorization: 'Bearer hunter2' }],
      ['a Basic password', securityScheme, { authorization: `Basic ${btoa('ann:hunter2')}` }],
      ['a cookie', { type: 'apiKey', in: 'cookie', name: 'sid' }, { cookie: 'theme=dark; sid=hunter2' }],
      ['a query parameter', { type: 'apiKey', in: 'query', name: 'key' }, {}],
    ])('has %s struck from its message', async (_, securityScheme, headers) => {
      const app = await serve({ name: 'custom', securityScheme, authenticate: () => Promise.reject('bad hunter2') });
      await app.get('/open?key=hunter2', headers);
      expect(app.lines).toEqual([expect.stringContaining('bad [hidden]')]);
    });

    it('keeps the status of its own 503, but not the credential in its cause', async () => {
      const app = await serve(failing((key) => new ServiceUnavailableException(`down: ${key}`, { cause: { key } })));
      expect([await app.status('/me', headers), await app.status('/open', headers)]).toEqual([503, 200]);
      expect(app.lines.join()).toContain('down: [hidden]');
      expect(app.lines.join()).not.toContain('sk_live_123');
    });

    it('logs a message of ordinary size however many short credentials the request has', async () => {
      const securityScheme = { type: 'apiKey', in: 'cookie', name: 'sid' };
      const app = await serve({ name: 'custom', securityScheme, authenticate: () => Promise.reject('odd (') });
      expect(await app.status('/open', { cookie: 'a=d; b=(; '.repeat(500) })).toBe(200);
      expect(app.lines).toEqual([expect.stringContaining('o[hidden][hidden] [hidden]')]);
    });

    it('does not stop another from signing the caller in', async () => {
      expect((await (await serve(quoting, keys)).get('/me', { ...headers, ...apiKey('plain') })).body.id).toBe('plain');
    });

    it('does not fail a route that would not accept it', async () => {
      const controllers = [controllerWith([Authorize({ schemes: ['apiKey'] })])];
      const app = await start({ options: { auth: { authenticators: [quoting, keys] } }, controllers });
      expect(await app.status('/', headers)).toBe(401);
    });

    it.each([
      [new UnauthorizedException(), 401],
      [new ForbiddenException('Account locked'), 403],
    ])('answers with its %s only where a caller is needed', async (error, status) => {
      const app = await serve(failing(() => error));
      expect([await app.status('/me', headers), await app.status('/open', headers)]).toEqual([status, 200]);
      expect(app.lines).toEqual([]);
    });
  });

  describe('passportAuthenticator', () => {
    it('runs a real strategy, and keeps concurrent requests apart', async () => {
      const options = { secretOrKey: secret, jwtFromRequest: ExtractJwt.fromAuthHeaderAsBearerToken() };
      const strategy = new Strategy(options, ({ sub }, done) =>
        setTimeout(done, 20 - sub, null, { id: sub, team: 't' }),
      );
      const app = await serve(passportAuthenticator(strategy, { securityScheme: { type: 'http', scheme: 'bearer' } }));
      const bodies = await times(10, async (sub) => (await app.get('/me', await bearer({ sub }))).body);
      bodies.forEach((body, id) => expect(body).toMatchObject({ id: `${id}`, scheme: 'jwt', claims: { team: 't' } }));
      expect(await app.status('/me')).toBe(401);
    });

    it.each([
      ['fail', 401],
      ['pass', 401],
      ['redirect', 401],
      ['error', 500],
      ['missing', 500],
    ])("turns the strategy's call of %s() into %i", async (action, status) => {
      const strategy = {
        async authenticate(this: any) {
          this[action](new Error('why'));
        },
      };
      const app = await serve(passportAuthenticator(strategy, { securityScheme }));
      expect([await app.status('/me'), await app.status('/open')]).toEqual([status, 200]);
    });

    it('passes options to the strategy, and its user and info to mapUser', async () => {
      const strategy = {
        authenticate(this: any, _: unknown, options: any) {
          this.success({ login: options.login }, { scope: ['read'] });
        },
      };
      const mapUser = (user: any, info: any) => ({ id: user.login, scopes: info.scope });
      const options = { name: 'basic', securityScheme, mapUser, strategyOptions: { login: 'bo' } };
      const { body } = await (await serve(passportAuthenticator(strategy, options))).get('/me');
      expect(body).toMatchObject({ id: 'bo', scheme: 'basic', scopes: ['read'] });
    });
  });

  it("derives a challenge from the security scheme, or takes the authenticator's own", async () => {
    const app = await serve(
      { ...keys, name: 'a', securityScheme },
      { ...keys, name: 'b', securityScheme: { type: 'oauth2', flows: {} } },
      { ...keys, name: 'c', challenge: 'Signature realm="hooks"' },
    );
    const { headers } = await app.get('/me');
    expect(headers.get('www-authenticate')).toBe('Basic realm="api", Bearer, Signature realm="hooks"');
  });

  it('takes a provider by its class', async () => {
    expect((await (await serve(SessionAuthenticator)).get('/me', { cookie: 'sid=1' })).body.id).toBe('ann');
  });

  it('takes a provider through forRootAsync', async () => {
    const apivalk = ApivalkModule.forRootAsync({
      imports: [SessionModule],
      inject: [SessionAuthenticator],
      useFactory: (session) => ({ auth: { authenticators: [session] } }),
    });
    expect(await (await start({ apivalk, controllers: [WhoController] })).status('/me', { cookie: 'sid=1' })).toBe(200);
  });

  it('lists names and security schemes before the app is initialised', async () => {
    const options = { auth: { authenticators: [keys, SessionAuthenticator] } };
    const app = await create(platform, { options, imports: [SessionModule] });
    expect(app.get(Authenticators).all).toMatchObject([
      { name: 'apiKey', securityScheme: { type: 'apiKey', in: 'header', name: 'X-Api-Key' } },
      { name: 'session', securityScheme: { type: 'apiKey', in: 'cookie', name: 'sid' } },
    ]);
    await app.close();
  });
});

it.each<[() => unknown, RegExp]>([
  [() => apiKeyAuthenticator({} as any), /verify is not a function/],
  [() => apiKeyAuthenticator({ header: 'Api Key', verify: () => null }), /not a header's name/],
  [() => passportAuthenticator(Strategy as any, { securityScheme }), /Pass an instance/],
])('refuses the mistaken authenticator %#', (make, message) => {
  expect(make).toThrow(message);
});
