import { Body, Controller, Post, Req } from '@nestjs/common';
import { gzipSync } from 'node:zlib';
import { platforms, useServer } from '../../support/serve';

@Controller()
class EchoController {
  @Post('echo') echo(@Body() body: unknown) {
    return { body };
  }
  @Post('raw') raw(@Req() request: any) {
    return { raw: request.rawBody.toString('hex') };
  }
}

const controllers = [EchoController];
const JSON_TYPE = 'application/json';
const FORM = 'application/x-www-form-urlencoded';
const json = '{"name":"Zoë"}';
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const latin1 = (text: string) => Buffer.from(text, 'latin1');

describe.each(platforms)('reading bodies on %s', (platform) => {
  const server = useServer(platform, { controllers, application: { rawBody: true }, options: { bodyLimit: 10_000 } });
  const post = (type: string, body: unknown) => server.send('POST', '/echo', body, { 'content-type': type });

  it.each([
    ['a UTF-8 mark', JSON_TYPE, `\uFEFF${json}`],
    ['a UTF-16LE mark', JSON_TYPE, utf16(`\uFEFF${json}`)],
    ['a UTF-16BE mark', JSON_TYPE, utf16(`\uFEFF${json}`).swap16()],
    ['a mark that contradicts the charset', `${JSON_TYPE}; charset=iso-8859-1`, `\uFEFF${json}`],
    ['a quoted charset', 'Application/JSON;Charset="UTF-8"', json],
    ['the charset utf8', `${JSON_TYPE}; charset=utf8`, json],
    ['declared Latin-1', `${JSON_TYPE}; charset=ISO-8859-1`, latin1(json)],
    ['declared UTF-16', `${JSON_TYPE}; charset=utf-16le`, utf16(json)],
    ['a merge patch', 'application/merge-patch+json; charset=utf-8', json],
    ['a vendor type', 'application/vnd.api+json', json],
    ['a form', FORM, 'name=Zo%C3%AB'],
    ['an unescaped form with a mark', FORM, '\uFEFFname=Zoë'],
    ['a Latin-1 form', `${FORM}; charset=iso-8859-1`, 'name=Zo%EB'],
  ])('reads %s', async (_name, type, body) => {
    expect((await post(type, body)).body).toEqual({ body: { name: 'Zoë' } });
  });

  it('reads the euro sign and curly quotes of Windows-1252', async () => {
    const { body } = await post(`${JSON_TYPE}; charset=windows-1252`, latin1('["\x80\x93\x9F"]'));
    expect(body.body).toEqual(['€“Ÿ']);
  });

  it('reads nested and repeated form fields', async () => {
    const { body } = await post(FORM, 'a[b]=1+2&c%5B0%5D%5Bd%5D=100%&e=1&e=2');
    expect(body.body).toEqual({ a: { b: '1 2' }, c: [{ d: '100%' }], e: ['1', '2'] });
  });

  it.each([
    [JSON_TYPE, ''],
    [JSON_TYPE, ' \r\n'],
    [JSON_TYPE, '\uFEFF'],
    [FORM, ''],
  ])('reads an empty %s body %j as no fields', async (type, body) => {
    expect((await post(type, body)).body).toEqual({ body: {} });
  });

  it.each([
    ['broken JSON', JSON_TYPE, '{"a":', 400, /not valid JSON/],
    ['a bare value', JSON_TYPE, 'null', 400, /object or array/],
    ['undeclared Latin-1', JSON_TYPE, latin1(json), 400, /not valid UTF-8/],
    ['undeclared UTF-16', JSON_TYPE, utf16('{}'), 400, /UTF-16/],
    ['a form that is not UTF-8', FORM, 'name=Zo%EB', 400, /not valid UTF-8/],
    ['a form nested too deep', FORM, `a${'[a]'.repeat(40)}=1`, 400, /deeper than 32/],
    ['a form with too many fields', FORM, 'a=1&'.repeat(1001), 413, /more than 1000 fields/],
    ['a body over the limit', JSON_TYPE, JSON.stringify(['x'.repeat(10_000)]), 413, /too large/],
    ['an unknown charset', `${JSON_TYPE}; charset=klingon`, json, 415, /"klingon"/],
    ['UTF-32', JSON_TYPE, Buffer.from([0xff, 0xfe, 0, 0]), 415, /utf-32le/],
  ])('refuses %s, naming the cause', async (_name, type, body, status, message) => {
    expect(await post(type, body)).toMatchObject({
      status,
      body: { status: 'error', message: expect.stringMatching(message) },
    });
  });

  it('inflates a compressed body where the platform does, and else says so', async () => {
    const { body } = await server.send('POST', '/echo', gzipSync(json), { 'content-encoding': 'gzip' });
    expect(body).toEqual(
      platform === 'express'
        ? { body: { name: 'Zoë' } }
        : { status: 'error', message: expect.stringContaining('"gzip"') },
    );
  });

  it.each([
    [JSON_TYPE, '{"a":{"__proto__":{"admin":true},"b":"1"}}'],
    [JSON_TYPE, '{"a":{"__pr\\u006fto__":{"admin":true},"b":"1"}}'],
    [JSON_TYPE, '{"a":{"constructor":{"prototype":{"admin":true}},"b":"1"}}'],
    [FORM, '__proto__[admin]=1&constructor[prototype][admin]=1&a[b]=1'],
  ])('drops prototype keys from %s %s', async (type, body) => {
    expect((await post(type, body)).text).toBe('{"body":{"a":{"b":"1"}}}');
  });

  it('keeps the raw bytes for signatures', async () => {
    expect((await server.send('POST', '/raw', '\uFEFF{}')).body).toEqual({ raw: 'efbbbf7b7d' });
  });

  describe("with the app's own JSON parser", () => {
    const own = useServer(platform, {
      controllers,
      configure: (app) =>
        platform === 'express'
          ? app.useBodyParser('raw', { type: JSON_TYPE })
          : app.useBodyParser(JSON_TYPE, {}, (_request, bytes, done) => done(null, bytes)),
    });

    it('leaves JSON to it', async () => {
      expect((await own.send('POST', '/echo', '{')).body).toEqual({ body: { type: 'Buffer', data: [123] } });
    });
  });

  describe('with bodyParser: false', () => {
    const off = useServer(platform, { controllers, application: { bodyParser: false } });

    it('adds no parser', async () => {
      const { body } = await off.send('POST', '/echo', 'a=1', { 'content-type': FORM });
      expect(body).toEqual(platform === 'express' ? {} : { status: 'error', message: expect.stringContaining(FORM) });
    });
  });
});
