import { Controller, Get, UnauthorizedException } from '@nestjs/common';
import { Authorize, CurrentIdentity, jwtAuthenticator, Public } from 'nestjs-apivalk';

import { platforms, useServer } from '../support/serve';
import { apiKey, bearer, controllerWith, keys, secret, useApps, WhoController } from './fixtures';

const auth = { authenticators: [jwtAuthenticator({ secret }), keys] };

const Wrapped = (): MethodDecorator => (_target, _key, descriptor: PropertyDescriptor) => {
  const original = descriptor.value;
  descriptor.value = function (...parameters: unknown[]) {
    return original.apply(this, parameters);
  };
};

@Controller('rules')
class RulesController {
  @Get('both') @Authorize({ scopes: ['read', 'write'] }) both(@CurrentIdentity() identity: any) {
    return identity;
  }
  @Get('stacked') @Authorize({ scopes: ['read'] }) @Authorize({ scopes: ['write'] }) stacked() {}
  @Get('admin') @Authorize({ permissions: ['admin'] }) admin() {}
  @Get('key') @Authorize({ schemes: ['apiKey'] }) key(@CurrentIdentity() identity: any) {
    return identity;
  }
  @Get('key-writer') @Authorize({ schemes: ['apiKey'], scopes: ['write'] }) keyWriter() {}
  @Get('wrapped') @Wrapped() @Authorize() wrapped() {}
}

@Controller('base')
@Authorize({ scopes: ['read'] })
class BaseController {
  @Get('plain') plain() {}
  @Get('write') @Authorize({ scopes: ['write'] }) write() {}
  @Get('health') @Public() health(@CurrentIdentity() identity?: any) {
    return { id: identity?.id };
  }
}

@Controller('derived')
@Authorize({ permissions: ['admin'] })
class DerivedController extends BaseController {}

@Controller('opened')
@Public()
class OpenedController extends BaseController {}

@Controller('overriding')
class OverridingController extends BaseController {
  @Get('write') override write() {}
  @Get('health') override health() {
    return { id: 'new' };
  }
}

describe.each(platforms)('@Authorize and @Public on %s', (platform) => {
  const server = useServer(platform, {
    options: { auth },
    controllers: [
      WhoController,
      RulesController,
      BaseController,
      DerivedController,
      OpenedController,
      OverridingController,
    ],
  });
  const start = useApps(platform);

  it.each([
    // As a guest, then with the keys plain, reader, writer, both and admin.
    ['leaves an undecorated route public', '/open', [200, 200, 200, 200, 200, 200]],
    ['lets anyone signed in through a bare rule', '/me', [401, 200, 200, 200, 200, 200]],
    ['needs every listed scope', '/rules/both', [401, 403, 403, 403, 200, 200]],
    ['adds up repeated rules', '/rules/stacked', [401, 403, 403, 403, 200, 200]],
    ['needs a listed permission', '/rules/admin', [401, 403, 403, 403, 403, 200]],
    ['holds when another decorator wraps the handler', '/rules/wrapped', [401, 200, 200, 200, 200, 200]],
    ["applies a controller's rule", '/base/plain', [401, 403, 200, 403, 200, 200]],
    ["adds a handler's rule to its controller's", '/base/write', [401, 403, 403, 403, 200, 200]],
    ["lets a handler's @Public set its controller's rule aside", '/base/health', [200, 200, 200, 200, 200, 200]],
    ["adds a controller's rule to its base class's", '/derived/plain', [401, 403, 403, 403, 403, 200]],
    ["lets a controller's @Public set its base class's rule aside", '/opened/plain', [200, 200, 200, 200, 200, 200]],
    ["keeps a handler's rule under a public controller", '/opened/write', [401, 403, 403, 200, 200, 200]],
    ['keeps the rule of an overridden handler', '/overriding/write', [401, 403, 403, 403, 200, 200]],
    ['drops the @Public of an overridden handler', '/overriding/health', [401, 403, 200, 403, 200, 200]],
  ])('%s', async (_, path, expected) => {
    const callers = [{}, ...['plain', 'reader', 'writer', 'both', 'admin'].map(apiKey)];
    expect(await Promise.all(callers.map(async (headers) => (await server.get(path, headers)).status))).toEqual(
      expected,
    );
  });

  it("keeps a base class's scopes in a derived controller", async () => {
    const { status, body } = await server.get('/derived/plain', await bearer({ roles: ['admin'] }));
    expect([status, body.message]).toEqual([403, 'Missing scope: read']);
  });

  it('challenges a guest with the schemes that the route accepts', async () => {
    const challenge = async (path: string) => (await server.get(path)).headers.get('www-authenticate');
    expect(await challenge('/me')).toBe('Bearer, ApiKey header="X-Api-Key"');
    expect(await challenge('/rules/key')).toBe('ApiKey header="X-Api-Key"');
    expect(await challenge('/open')).toBeNull();
  });

  it('gives a public route the identity, or none for a bad credential', async () => {
    expect((await server.get('/base/health', apiKey('plain'))).body).toEqual({ id: 'plain' });
    expect((await server.get('/open', apiKey('wrong'))).body).toEqual({ identity: null });
  });

  it('passes a JWT or an API key, even beside a bad one of the other kind', async () => {
    const id = async (headers: Record<string, string>) => (await server.get('/me', headers)).body.id;
    expect(await id({ ...(await bearer()), ...apiKey('wrong') })).toBe('ann');
    expect(await id({ ...(await bearer({ exp: 1 })), ...apiKey('plain') })).toBe('plain');
    expect(await id({ authorization: 'Bearer nonsense', ...apiKey('plain') })).toBe('plain');
  });

  it('uses whichever of two valid credentials satisfies the route', async () => {
    const headers = { ...(await bearer({ scope: 'read' })), ...apiKey('both') };
    expect((await server.get('/me', headers)).body.id).toBe('ann');
    expect((await server.get('/rules/both', headers)).body.id).toBe('both');
    expect((await server.get('/rules/key', headers)).body.scheme).toBe('apiKey');
  });

  it('never pools the scopes of two credentials', async () => {
    const headers = { ...(await bearer({ scope: 'read' })), ...apiKey('writer') };
    expect((await server.get('/rules/both', headers)).status).toBe(403);
  });

  it('enforces schemes, and judges the credential of the accepted one', async () => {
    const token = await bearer({ scope: 'write' });
    const { status, body } = await server.get('/rules/key-writer', token);
    expect([status, body.message]).toEqual([401, 'Authentication with apiKey is required']);
    expect((await server.get('/rules/key-writer', { ...token, ...apiKey('reader') })).status).toBe(403);
  });

  it('sends the challenge with a later 401 on a public route', async () => {
    const canActivate = () => Promise.reject(new UnauthorizedException());
    const configure = (app: any) => app.useGlobalGuards({ canActivate });
    const app = await start({ options: { auth }, controllers: [WhoController], configure });
    expect((await app.get('/open')).headers.get('www-authenticate')).toBe('Bearer, ApiKey header="X-Api-Key"');
  });

  it('makes routes private by default in one app, and not in another with the same controllers', async () => {
    const controllers = [WhoController, BaseController];
    const closed = await start({ options: { auth: { ...auth, privateByDefault: true } }, controllers });
    const open = await start({ options: { auth }, controllers });
    expect(await closed.status('/open')).toBe(401);
    expect(await closed.status('/open', apiKey('plain'))).toBe(200);
    expect(await closed.status('/base/health')).toBe(200);
    expect(await open.status('/open')).toBe(200);
  });

  it("leaves routes without our decorators alone under appliesTo: 'annotated'", async () => {
    const authenticate = jest.fn(() => null);
    const options: any = {
      appliesTo: 'annotated',
      auth: { authenticators: [{ ...keys, authenticate }], privateByDefault: true },
    };
    const app = await start({ options, controllers: [controllerWith([]), WhoController] });
    expect(await app.status('/', apiKey('plain'))).toBe(200);
    expect(authenticate).not.toHaveBeenCalled();
    expect(await app.status('/open')).toBe(401);
  });

  it('never runs a protected handler for a guest after the controller rebinds it', async () => {
    const ran = jest.fn();
    @Controller()
    class BindingController {
      constructor() {
        this.hidden = this.hidden.bind(this);
      }
      @Get() @Authorize() hidden() {
        ran();
      }
    }
    const app = await start({ options: { auth }, controllers: [BindingController] });
    expect(await app.status('/')).toBeGreaterThan(400);
    expect(ran).not.toHaveBeenCalled();
  });
});

describe('mistakes in access rules', () => {
  const start = useApps();
  const only = (...schemes: string[]) => Authorize({ schemes });

  it.each<[string, MethodDecorator[], ClassDecorator[], any, RegExp]>([
    [
      '@Authorize with no auth option',
      [Authorize()],
      [],
      undefined,
      /OneController.one: @Authorize .* no authenticator/,
    ],
    ['@Authorize with an empty list', [], [Authorize()], { authenticators: [] }, /no authenticator/],
    [
      'private routes with no authenticator',
      [],
      [],
      { authenticators: [], privateByDefault: true },
      /privateByDefault/,
    ],
    ['an unknown scheme', [only('bearer')], [], auth, /"bearer".*Use one of: jwt, apiKey/],
    ['schemes with nothing in common', [only('jwt')], [only('apiKey')], auth, /nobody could pass/],
    ['an empty list of schemes', [only()], [], auth, /nobody could pass/],
    ['@Public beside @Authorize', [Public(), Authorize()], [], auth, /in the same place/],
    ['a misspelt option', [], [], { ...auth, private: true }, /no option "private"/],
    ['two authenticators with one name', [], [], { authenticators: [keys, keys] }, /\[1\]: the name "apiKey" is taken/],
    ['a name that OpenAPI forbids', [], [], { authenticators: [{ ...keys, name: 'my key' }] }, /"my key"/],
    ['a line break in a challenge', [], [], { authenticators: [{ ...keys, challenge: 'a\nb' }] }, /challenge/],
    ['something else as an authenticator', [], [], { authenticators: [undefined] }, /not an authenticator/],
    ['a class that is no provider', [], [], { authenticators: [class Lost {}] }, /Lost is not a singleton provider/],
  ])('stops the boot on %s', async (_, onHandler, onClass, auth, message) => {
    await expect(start({ options: { auth }, controllers: [controllerWith(onHandler, onClass)] })).rejects.toThrow(
      message,
    );
  });

  it.each([
    [{ scope: ['read'] }, /@Authorize on OneController.one: there is no option "scope"/],
    [{ scopes: 'read' }, /scopes is not a list/],
    [{ permissions: [undefined] }, /permissions is not a list/],
    [['read'], /not an object/],
    ['read', /not an object/],
  ])('refuses the rule %j', (rule: any, message) => {
    expect(() => controllerWith([Authorize(rule)])).toThrow(message);
  });
});
