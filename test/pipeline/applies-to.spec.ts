import {
  Body,
  ConflictException,
  Controller,
  Get,
  Module,
  Post,
  Res,
  Sse,
  StreamableFile,
  ValidationPipe,
  VersioningType,
} from '@nestjs/common';
import { IsInt } from 'class-validator';
import { CurrentLocale, Validation } from 'nestjs-apivalk';
import { Readable } from 'node:stream';
import { of } from 'rxjs';
import { platforms, useServer } from '../support/serve';

class Count {
  @IsInt() count!: number;
}

class Base {
  @Post('inherited') inherited(@Body() body: Count) {
    return { body };
  }
  @Get('stream') stream() {
    return new StreamableFile(Readable.from(['a', 'b']));
  }
  @Sse('events') events() {
    return of({ data: 'tick' });
  }
  @Post('own') own(@Body() body: Count, @Res() response: any) {
    response.status(202).send(`got ${body.count}`);
  }
}

@Controller('old')
class OldController extends Base {
  @Post('echo') echo(@Body() body: Count) {
    return { body };
  }
  @Get('words/conflict') conflict() {
    throw new ConflictException('Taken');
  }
  @Get('crash') crash() {
    throw new Error('secret');
  }
  @Get('words/:word') word(@CurrentLocale() locale: string) {
    return { locale };
  }
}

@Controller('new')
@Validation()
class NewController extends Base {}

@Module({})
class NothingModule {}

const controllers = [NewController, OldController];
const locales = { supported: ['en', 'de'] };

describe.each(platforms)('appliesTo on %s', (platform) => {
  // They share the controller classes, so what the first attaches must not act in the others.
  const all = useServer(platform, { controllers, options: { locales } });
  const annotated = useServer(platform, { controllers, options: { appliesTo: 'annotated', locales } });
  const without = useServer(platform, { controllers, apivalk: NothingModule });

  it.each<[string, string, unknown?, string?]>([
    ['POST', '/old/echo', { count: 'x', extra: 1 }],
    ['POST', '/old/echo', '{'],
    ['POST', '/old/echo', ''],
    ['POST', '/old/echo', '{"__proto__":{}}'],
    ['POST', '/old/echo', '{}', 'application/merge-patch+json'],
    ['POST', '/old/echo', 'a[b]=1', 'application/x-www-form-urlencoded'],
    ['GET', '/old/words/conflict'],
    ['GET', '/old/crash'],
    ['GET', '/nowhere'],
    ['POST', '/nowhere', '{}', 'application/merge-patch+json'],
    ['DELETE', '/old/echo'],
  ])("'annotated' answers %s %s %j as plain Nest does", async (method, path, body = undefined, type = undefined) => {
    const answers = [];
    for (const server of [annotated, without]) {
      const { status, text, headers } = await server.send(method, path, body, type ? { 'content-type': type } : {});
      answers.push({
        status,
        text,
        headers: [...headers].filter(([name]) => !/^(date|connection|keep-alive)$/.test(name)),
      });
    }
    expect(answers[0]).toEqual(answers[1]);
  });

  it("'annotated' does not validate a handler just because an annotated controller inherits it too", async () => {
    expect((await annotated.send('POST', '/old/inherited', { count: 'x' })).body).toEqual({ body: { count: 'x' } });
  });

  it("'all' validates a route without our decorators", async () => {
    expect((await all.send('POST', '/old/echo', { count: 'x' })).status).toBe(422);
  });

  it("'annotated' reads, validates and localizes an annotated route", async () => {
    const patch = { 'content-type': 'application/merge-patch+json' };
    expect((await annotated.send('POST', '/new/inherited', { count: 1, extra: 1 }, patch)).body).toEqual({
      body: { count: 1 },
    });
    expect(await annotated.send('POST', '/new/inherited', {})).toMatchObject({
      status: 422,
      body: { status: 'error' },
    });
    expect(await annotated.send('POST', '/new/inherited', '{')).toMatchObject({
      status: 400,
      body: { status: 'error' },
    });
    expect((await annotated.get('/old/words/hello', { 'accept-language': 'de' })).body).toEqual({ locale: 'de' });
    expect((await annotated.send('HEAD', '/old/words/hello')).headers.get('content-language')).toBe('en');
  });

  it.each([
    ['all', all, 'old'],
    ['annotated', annotated, 'old'],
    ['annotated', annotated, 'new'],
  ])("'%s' serves files, events and @Res() handlers (%#)", async (_name, server, path) => {
    expect((await server.get(`/${path}/stream`)).text).toBe('ab');
    expect((await server.get(`/${path}/events`)).text).toContain('data: tick');
    expect(await server.send('POST', `/${path}/own`, { count: 2 })).toMatchObject({ status: 202, text: 'got 2' });
  });

  describe('with a prefix, versions and a global ValidationPipe', () => {
    const server = useServer(platform, {
      controllers,
      options: { appliesTo: 'annotated' },
      configure: (app) =>
        app
          .setGlobalPrefix('api')
          .enableVersioning({ type: VersioningType.URI, defaultVersion: '1' })
          .useGlobalPipes(new ValidationPipe()),
    });

    it('leaves the other routes to the pipe', async () => {
      expect(await server.send('POST', '/api/v1/old/echo', {})).toMatchObject({
        status: 400,
        body: { statusCode: 400 },
      });
      expect((await server.send('POST', '/api/v1/new/inherited', {})).status).toBe(422);
    });
  });
});
