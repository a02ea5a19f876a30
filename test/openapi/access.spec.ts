import { Controller, Get, Module } from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import { ApiSecurity, DocumentBuilder } from '@nestjs/swagger';
import {
  ApiField,
  apiKeyAuthenticator,
  Authorize,
  createOpenApiDocument,
  jwtAuthenticator,
  List,
  ListQuery,
  Public,
  RateLimit,
  RowScope,
} from 'nestjs-apivalk';
import { create, platforms, useServer } from '../support/serve';
import { config, expectDocumented, fullDocument, parametersOf, plainDocument } from './documents';

@RowScope(({ identity }) => ({ id: identity?.id }))
class NoteDto {
  @ApiField() id!: string;
}

@Controller()
class Guarded {
  @Get('open') @Public() open() {}
  @Get('me') @Authorize() me() {}
  @Get('report') @Authorize({ scopes: ['read'], permissions: ['audit'], schemes: ['key'] }) report() {}
  @Get('limited')
  @RateLimit({ limit: 1, ttl: 60_000 })
  @RateLimit({ limit: 9, ttl: 7_200_000, by: 'identity' })
  limited() {}
  @Get('notes') notes(@List(NoteDto) _query: ListQuery<NoteDto>) {}
  @Get('plain') plain() {}
}

const auth = {
  authenticators: [
    jwtAuthenticator({ name: 'jwt', secret: 'a secret that is long enough for HS256' }),
    apiKeyAuthenticator({ name: 'key', header: 'X-Key', verify: (key) => (key === 'good' ? { id: 'robot' } : null) }),
  ],
};
const guarded = { controllers: [Guarded], options: { auth } };

describe('security', () => {
  it('has the schemes of the authenticators, any of which will do', async () => {
    const { components, paths } = await fullDocument(guarded);
    expect(components.securitySchemes).toMatchObject({
      jwt: { type: 'http', scheme: 'bearer' },
      key: { type: 'apiKey', name: 'X-Key' },
    });
    expect(paths['/me'].get.security).toEqual([{ jwt: [] }, { key: [] }]);
    expect(paths['/open'].get.security).toEqual([{}, { jwt: [] }, { key: [] }]);
  });

  it('lists scopes where the OpenAPI version allows, and always in the 403', async () => {
    const [old, recent] = [await fullDocument(guarded), await fullDocument(guarded, '3.1.0')];
    expect(old.paths['/report'].get.security).toEqual([{ key: [] }]);
    expect(recent.paths['/report'].get.security).toEqual([{ key: ['read'] }]);
    expect(old.paths['/report'].get.responses[403].description).toBe(
      'The caller needs the scope `read` and the permission `audit`.',
    );
  });

  it('shows only the refusals in the ordinary document, which lacks the schemes', async () => {
    const { paths } = await plainDocument(guarded);
    const statuses = (path: string) => Object.keys(paths[path].get.responses).join(' ');
    expect(['/open', '/me', '/report', '/notes'].map(statuses)).toEqual([
      '200 default',
      '200 401 default',
      '200 401 403 default',
      '200 401 403 422 default',
    ]);
    expect(paths['/me'].get.security).toBeUndefined();
  });

  it("keeps the user's own requirement and scheme", async () => {
    @Controller()
    class Own {
      @Get() @Authorize() @ApiSecurity('gateway') own() {}
    }
    const app = await create('express', { controllers: [Own], options: { auth } });
    const own = new DocumentBuilder().addBearerAuth({ type: 'http', description: 'Mine' }, 'jwt').build();
    const document: any = createOpenApiDocument(app, own);
    expect(document.paths['/'].get.security).toEqual([{ gateway: [] }]);
    expect(document.components.securitySchemes.jwt.description).toBe('Mine');
  });
});

describe.each(platforms)('real refusals on %s', (platform) => {
  const locales = { supported: ['en', 'de'] };
  const server = useServer(platform, { ...guarded, options: { auth, locales, errors: 'problem' } });

  it('fit the document, with their headers and the error format', async () => {
    const document = createOpenApiDocument(server.app, config());
    const requests = [
      ['/me', 401],
      ['/notes', 401],
      ['/report', 403, { 'x-key': 'good' }],
      ['/limited', 200],
      ['/limited', 429],
    ] as const;
    for (const [path, status, headers] of requests) {
      const answer = await server.get(path, headers);
      expect(answer.status).toBe(status);
      expectDocumented(document, document.paths[path]!.get, answer);
    }
  });

  it('come with the limits and the locales', () => {
    const operation: any = createOpenApiDocument(server.app, config()).paths['/limited']!.get;
    expect(operation.responses[429].description).toBe('Over a limit: 1 per minute by ip; 9 per 2 hours by identity.');
    expect(parametersOf(operation)['Accept-Language']).toMatchObject({ in: 'header', schema: { enum: ['en', 'de'] } });
  });
});

describe('createOpenApiDocument', () => {
  it("leaves a route alone that appliesTo: 'annotated' does not cover", async () => {
    const rateLimit = { default: { limit: 1, ttl: 1000 } };
    const { paths } = await fullDocument({ ...guarded, options: { auth, rateLimit, appliesTo: 'annotated' } });
    expect(paths['/plain'].get).toEqual({
      operationId: 'Guarded_plain',
      parameters: [],
      responses: { 200: { description: '' } },
      tags: ['Guarded'],
    });
    expect(paths['/open'].get.responses[429]).toBeDefined();
  });

  it('makes operation ids unique, and lists the path parameters of a RouterModule', async () => {
    @Module({ controllers: [Guarded] })
    class Tenants {}
    const imports = [Tenants, RouterModule.register([{ path: ':tenant', module: Tenants }])];
    const { paths } = await fullDocument({ ...guarded, imports });
    expect([paths['/me'].get.operationId, paths['/{tenant}/me'].get.operationId]).toEqual([
      'Guarded_me',
      'Guarded_me_2',
    ]);
    expect(paths['/{tenant}/me'].get.parameters).toEqual([
      { name: 'tenant', in: 'path', required: true, schema: { type: 'string' } },
    ]);
  });

  it('says so when the module is missing', async () => {
    @Module({})
    class Nothing {}
    const app = await create('express', { apivalk: Nothing });
    expect(() => createOpenApiDocument(app, config())).toThrow('the app has no ApivalkModule');
  });
});
