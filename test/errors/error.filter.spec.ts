import {
  BadRequestException,
  Catch,
  ConflictException,
  Controller,
  Get,
  Header,
  HttpException,
  InternalServerErrorException,
  Logger,
  Module,
  NotFoundException,
  Param,
  Post,
  Req,
  Res,
  UnauthorizedException,
  type ArgumentsHost,
} from '@nestjs/common';
import { APP_FILTER, ExternalContextCreator, HttpAdapterHost } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import Ajv from 'ajv';
import { ApivalkModule, RequestError } from 'nestjs-apivalk';
import { errorFormat } from '../../lib/errors/error-format';
import { exchangeOf } from '../../lib/pipeline/exchange';
import { setHeader } from '../../lib/http/request-response';
import { toHttpException } from '../../lib/http/to-http-exception';
import { create, platforms, useServer } from '../support/serve';

const issue = { property: 'name', message: 'name is required', code: 'required' };
const driverError = Object.assign(new Error('syntax error near SELECT'), { query: 'SELECT secret' });

const thrown: Record<string, unknown> = {
  invalid: RequestError.invalid(issue),
  wrapped: toHttpException(RequestError.invalid(issue)),
  rewrapped: new ConflictException('Mine', { cause: RequestError.invalid(issue) }),
  many: RequestError.invalid(...Array.from({ length: 80 }, () => issue)),
  unavailable: toHttpException(new RequestError(503, 'Try again later', [], { cause: driverError })),
  nest: new NotFoundException('No such animal'),
  text: new HttpException('Short and stout', 418),
  list: new BadRequestException(['a is wrong', 'b is wrong']),
  custom: new ConflictException({ message: 'Taken', takenBy: 7 }),
  messageless: new ConflictException({ takenBy: 7 }),
  unknown: driverError,
  embedded: new InternalServerErrorException(driverError),
  upstream: Object.assign(new Error('Upstream said no'), { statusCode: 401 }),
  exposed: Object.assign(new Error('Bad token'), { statusCode: 403, status: 403, expose: true }),
  string: 'oops',
  null: null,
  unserializable: new ConflictException({ message: 'Taken', id: 1n }),
};

@Controller()
class FailingController {
  @Get('throw/:name') fail(@Param('name') name: string) {
    throw thrown[name];
  }
  @Post('orders') create() {}
  @Get('csv') @Header('Content-Type', 'text/csv') @Header('Content-Disposition', 'attachment') csv() {
    throw new NotFoundException();
  }
  @Get('challenge') challenge(@Res({ passthrough: true }) response: any) {
    setHeader(response, 'WWW-Authenticate', 'Bearer');
    setHeader(response, 'X-RateLimit-Limit', '5');
    throw new UnauthorizedException();
  }
  @Get('reshaped/:how') reshaped(@Req() request: any, @Param('how') how: string) {
    exchangeOf(request).syntax = {
      error: ({ issues }) => ({ status: 400, body: how === 'body' ? { issues } : undefined }),
    };
    throw thrown.invalid;
  }
  @Get('begun') async begun(@Res() response: any) {
    await new Promise((resolve) => (response.raw ?? response).write('part', resolve));
    throw driverError;
  }
}

const controllers = [FailingController];
const failed = { status: 'error', message: 'Validation failed', errors: [issue] };
const internal = { status: 'error', message: 'Internal server error' };

afterEach(() => jest.restoreAllMocks());

describe.each(platforms)('errors on %s', (platform) => {
  describe('by default', () => {
    const server = useServer(platform, { controllers });

    it.each([
      ['invalid', 422, failed],
      ['wrapped', 422, failed],
      ['rewrapped', 409, { message: 'Mine' }],
      ['unavailable', 503, { message: 'Try again later' }],
      ['nest', 404, { message: 'No such animal' }],
      ['text', 418, { message: 'Short and stout' }],
      ['list', 400, { message: 'a is wrong; b is wrong' }],
      ['custom', 409, { message: 'Taken', takenBy: 7 }],
      ['messageless', 409, { message: 'Conflict', takenBy: 7 }],
      ['unknown', 500, internal],
      ['embedded', 500, { message: 'Internal Server Error' }],
      ['upstream', 500, internal],
      ['exposed', 403, { message: 'Bad token' }],
      ['string', 500, internal],
      ['null', 500, internal],
      ['unserializable', 500, internal],
    ])('gives the %s error the one shape', async (name, status, body) => {
      const response = await server.get(`/throw/${name}`);
      expect([response.status, response.body]).toEqual([status, { status: 'error', ...body }]);
      expect(new Ajv().validate(errorFormat().schema, response.body)).toBe(true);
    });

    it('lists at most 50 faults', async () => {
      expect((await server.get('/throw/many')).body.errors).toHaveLength(50);
    });

    it('logs a server error with its cause, and no client error', async () => {
      const log = jest.spyOn(Logger.prototype, 'error').mockImplementation();
      await server.get('/throw/nest');
      await server.get('/throw/unavailable?token=hush');
      expect(log.mock.calls).toEqual([
        ['GET /throw/unavailable failed with 503: Try again later', expect.stringContaining('SELECT secret')],
      ]);
    });

    it('keeps the headers already set, a challenge too', async () => {
      const { headers } = await server.get('/challenge');
      expect([headers.get('www-authenticate'), headers.get('x-ratelimit-limit')]).toEqual(['Bearer', '5']);
    });

    it('does not send an error as the download that failed', async () => {
      const { headers, body } = await server.get('/csv');
      expect([headers.get('content-disposition'), body.message]).toEqual([null, 'Not Found']);
    });

    it('lets a list syntax change the status and the body', async () => {
      expect(await server.get('/reshaped/status')).toMatchObject({ status: 400, body: failed });
      expect(await server.get('/reshaped/body')).toMatchObject({
        status: 400,
        text: JSON.stringify({ issues: [issue] }),
      });
    });

    it('breaks off an answer that has begun', async () => {
      await expect(server.get('/begun')).rejects.toThrow();
    });

    it.each([
      ['DELETE', '/orders?x=1', 'POST'],
      ['GET', '/orders', 'POST'],
      ['POST', '/throw/nest', 'GET, HEAD'],
    ])('answers %s %s with 405 and Allow', async (method, path, allow) => {
      const { status, headers, body } = await server.send(method, path);
      expect([status, headers.get('allow'), body.status]).toEqual([405, allow, 'error']);
    });

    it('answers an unknown path with 404', async () => {
      const { status, body } = await server.send('DELETE', '/nowhere');
      expect([status, body]).toEqual([404, { status: 'error', message: 'Cannot DELETE /nowhere' }]);
    });

    it('serves HEAD from a GET route', async () => {
      expect((await server.send('HEAD', '/throw/text')).status).toBe(418);
    });

    it('leaves the errors of other transports to their own filter', async () => {
      const resolver = { resolve: () => Promise.reject(thrown.nest) };
      const creator = server.app.get(ExternalContextCreator);
      const none = undefined;
      const resolve = creator.create(resolver, resolver.resolve, 'resolve', none, none, none, none, none, 'graphql');
      await expect(resolve()).rejects.toBe(thrown.nest);
    });
  });

  describe('with CORS, a prefix and middleware', () => {
    @Module({})
    class GuardedModule {
      configure(consumer: any) {
        const refuse = (request: any, _response: any, next: any) => {
          if (request.headers['x-refuse']) throw new ConflictException('Refused');
          next();
        };
        consumer.apply(refuse).forRoutes('*path');
      }
    }
    const server = useServer(platform, {
      controllers,
      imports: [GuardedModule],
      options: { locales: { supported: ['en', 'de'] } },
      configure: (app) => app.setGlobalPrefix('api').enableCors({ origin: true }),
    });
    const origin = 'https://example.com';

    it('answers a preflight', async () => {
      const headers = { origin, 'access-control-request-method': 'POST' };
      expect((await server.send('OPTIONS', '/api/orders', undefined, headers)).status).toBe(204);
    });

    it('tells a wrong method from a wrong path', async () => {
      const { status, headers } = await server.get('/api/orders', { origin });
      expect([status, headers.get('allow'), headers.get('access-control-allow-origin')]).toEqual([405, 'POST', origin]);
      expect(headers.get('vary')).toBe('Origin, Accept-Language');
      expect((await server.get('/api/nowhere')).status).toBe(404);
    });

    it('shapes what middleware throws', async () => {
      const { status, body, headers } = await server.get('/api/csv', { 'x-refuse': '1', 'accept-language': 'de' });
      expect([status, body, headers.get('content-language')]).toEqual([
        409,
        { status: 'error', message: 'Refused' },
        'de',
      ]);
    });
  });

  describe('as RFC 9457', () => {
    const server = useServer(platform, { controllers, options: { errors: 'problem', limits: { errors: 1 } } });

    it('sends a problem document', async () => {
      const { headers, body } = await server.get('/throw/many?a=1');
      expect(headers.get('content-type')).toMatch(/^application\/problem\+json/);
      expect(body).toEqual({
        type: 'about:blank',
        title: 'Unprocessable Entity',
        status: 422,
        detail: 'Validation failed',
        instance: '/throw/many',
        errors: [issue],
      });
      expect(new Ajv().validate(errorFormat('problem').schema, body)).toBe(true);
    });
  });

  describe('with a renderer and a reporter', () => {
    const report = jest.fn().mockRejectedValue(new Error('The reporter is down'));
    function render({ status, message }: any) {
      if (status === 418) throw new Error('The renderer is broken');
      return status === 422 ? undefined : { oops: message };
    }
    const server = useServer(platform, { controllers, options: { errors: { render, report } } });

    it('reports server errors only, and survives a reporter that fails', async () => {
      expect((await server.get('/throw/nest')).body).toEqual({ oops: 'No such animal' });
      expect((await server.get('/throw/unknown')).body).toEqual({ oops: 'Internal server error' });
      expect(report.mock.calls.map(([error, { status, locale }]) => [error, status, locale])).toEqual([
        [driverError, 500, 'en'],
      ]);
    });

    it('falls back on the format when the renderer gives nothing or throws', async () => {
      expect((await server.get('/throw/invalid')).body).toEqual(failed);
      expect(await server.get('/throw/text')).toMatchObject({ status: 500, body: internal });
    });
  });

  describe("beside the app's own filter", () => {
    @Catch(HttpException)
    class OwnFilter {
      constructor(private readonly host: HttpAdapterHost) {}
      catch(exception: HttpException, host: ArgumentsHost) {
        this.host.httpAdapter.reply(host.getArgByIndex(1), { own: true }, exception.getStatus());
      }
    }
    const server = useServer(platform, { controllers, providers: [{ provide: APP_FILTER, useClass: OwnFilter }] });

    it('gets only what that filter does not catch', async () => {
      expect((await server.get('/throw/wrapped')).body).toEqual({ own: true });
      expect((await server.send('POST', '/orders', '{')).body).toEqual({ own: true });
      expect((await server.get('/throw/unknown')).body).toEqual(internal);
    });
  });

  it('works in a testing module, which gets its adapter late', async () => {
    const module = await Test.createTestingModule({ imports: [ApivalkModule.forRoot()], controllers }).compile();
    const app = module.createNestApplication(platform === 'fastify' ? new FastifyAdapter() : new ExpressAdapter());
    await app.listen(0, '127.0.0.1');
    const response = await fetch(`${await app.getUrl()}/orders`, {
      method: 'POST',
      body: '{',
      headers: { 'content-type': 'application/merge-patch+json' },
    });
    await response.text();
    await app.close();
    expect([response.status, response.headers.get('content-language')]).toEqual([400, 'en']);
  });
});

it.each([
  [{ errors: 'rfc' }, 'the error format is "rfc"'],
  [{ appliesTo: 'some' }, 'appliesTo is "some"'],
  [{ bodyLimit: '1mb' }, 'bodyLimit is "1mb"'],
  [{ locales: { supported: ['de_AT'] } }, '"de_AT" is not a language tag'],
])('stops the boot on %j', async (options: any, message) => {
  await expect(create('express', { options })).rejects.toThrow(message);
});
