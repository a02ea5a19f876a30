import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import {
  ApiField,
  ApiFilter,
  fromArray,
  Public,
  RateLimit,
  Resource,
  ResourceController,
  Searchable,
  Validation,
} from 'nestjs-apivalk';
import { platforms, serve, type Server, type Setup } from '../support/serve';

class NoteDto {
  @ApiField({ id: true, type: 'integer' }) id!: number;
  @ApiField({ escapeHtml: true }) @ApiFilter() @Searchable() title!: string;
}

class PlainNoteDto {
  @ApiField({ id: true, type: 'integer' }) id!: number;
  @ApiFilter() @Searchable() title!: string;
}

const rows = () => [
  { id: 1, title: 'One' },
  { id: 2, title: 'Two' },
];

@Public()
@RateLimit({ limit: 100, ttl: 60_000 })
@Resource(NoteDto, { path: 'notes' })
class NotesController extends ResourceController<NoteDto> {
  constructor() {
    super(fromArray(rows()));
  }
}

@Public()
@Validation({ escapeHtml: true })
@Resource(PlainNoteDto, { path: 'escaped' })
class EscapedController extends ResourceController<PlainNoteDto> {
  constructor() {
    super(fromArray(rows()));
  }
}

describe.each(platforms)('on %s', (platform) => {
  let server: Server | undefined;
  afterEach(async () => {
    await server?.close();
    server = undefined;
  });

  const start = async (setup: Setup = {}) =>
    (server = await serve(platform, { controllers: [NotesController, EscapedController], ...setup }));

  function trusting(proxy: string) {
    if (platform === 'fastify') return new FastifyAdapter({ trustProxy: proxy });
    const adapter = new ExpressAdapter();
    adapter.set('trust proxy', proxy);
    return adapter;
  }

  describe('the path prefix', () => {
    it.each<[string, string | undefined, string | false | undefined, string, string]>([
      ['follows a trusted proxy', 'loopback', undefined, '/shop', '/shop'],
      ['joins the prefixes of a chain', 'loopback', undefined, '/eu/, /shop/', '/eu/shop'],
      ['ignores the header when no proxy is trusted', undefined, undefined, '/shop', ''],
      ['ignores the header from a peer that is not the proxy', 'uniquelocal', undefined, '/shop', ''],
      ['ignores a header that names a host', 'loopback', undefined, '//example.com', ''],
      ['ignores a header that climbs', 'loopback', undefined, '/a/..', ''],
      ['takes the option without a trusted proxy', undefined, '/api/', '/shop', '/api'],
      ['prefers the option to the header', 'loopback', '/api', '/shop', '/api'],
      ['is off with false', 'loopback', false, '/shop', ''],
    ])('%s', async (_, proxy, pathPrefix, header, expected) => {
      const app = await start({
        adapter: proxy ? trusting(proxy) : undefined,
        options: pathPrefix === undefined ? {} : { pathPrefix },
      });
      const headers = { 'x-forwarded-prefix': header };
      const link = (await app.get('/notes?limit=1', headers)).headers.get('link')!;
      const paths = [...link.matchAll(/<([^?>]*)[^>]*>; rel="(\w+)"/g)].map(([, path, rel]) => `${rel} ${path}`);
      expect(paths).toEqual(['first', 'next', 'last'].map((rel) => `${rel} ${expected}/notes`));
      const created = await app.send('POST', '/notes', { title: 'Three' }, headers);
      expect(created.headers.get('location')).toBe(`${expected}/notes/3`);
    });

    it('stops the boot when the option is no path', async () => {
      await expect(start({ options: { pathPrefix: 'shop' } })).rejects.toThrow('pathPrefix is no path');
    });
  });

  it.each<[string, (tag: string) => string]>([
    ['weak', (tag) => `W/${tag}`],
    ['-gzip', (tag) => tag.replace(/"$/, '-gzip"')],
  ])('takes the %s form of a tag until the row changes', async (_, rewrite) => {
    const app = await start();
    const tag = rewrite((await app.get('/notes/1')).headers.get('etag')!);
    expect((await app.get('/notes/1', { 'if-none-match': tag })).status).toBe(304);
    expect((await app.send('PATCH', '/notes/1', { title: 'First' }, { 'if-match': tag })).status).toBe(200);
    expect((await app.send('PATCH', '/notes/1', { title: 'Stale' }, { 'if-match': tag })).status).toBe(412);
    expect((await app.get('/notes/1')).body.data.title).toBe('First');
  });

  describe('CORS', () => {
    const origin = 'https://app.example.com';
    const exposed = ({ headers }: { headers: Headers }) =>
      headers.get('access-control-expose-headers')?.split(/, */).sort();

    it("exposes our headers beside the app's, once each", async () => {
      const app = await start({ configure: (app) => app.enableCors({ origin, exposedHeaders: ['X-Own', 'ETag'] }) });
      const always = ['X-Own', 'X-RateLimit-Limit', 'X-RateLimit-Remaining', 'X-RateLimit-Reset'];
      expect(exposed(await app.get('/notes?limit=1', { origin }))).toEqual(['ETag', 'Link', ...always]);
      const created = await app.send('POST', '/notes', { title: 'Three' }, { origin });
      expect(exposed(created)).toEqual(['ETag', 'Location', ...always]);
    });

    it('exposes the tag unasked', async () => {
      const app = await start({ configure: (app) => app.enableCors() });
      expect(exposed(await app.get('/escaped/1', { origin }))).toEqual(['ETag']);
    });

    it('exposes nothing while CORS is off', async () => {
      const app = await start();
      const response = await app.get('/notes/1', { origin });
      expect([response.status, exposed(response)]).toEqual([200, undefined]);
    });
  });

  it.each(['/notes', '/escaped'])('finds escaped text in %s by either spelling', async (path) => {
    const app = await start();
    const stored = { id: 3, title: 'Tom &amp; Jerry' };
    expect((await app.send('POST', path, { title: 'Tom & Jerry' })).body.data).toEqual(stored);
    const find = async (name: string, text: string) =>
      (await app.get(`${path}?${name}=${encodeURIComponent(text)}`)).body.data;
    expect(await find('title', 'Tom & Jerry')).toEqual([stored]);
    expect(await find('title', 'Tom &amp; Jerry')).toEqual([stored]);
    expect(await find('title[contains]', 'm & J')).toEqual([stored]);
    expect(await find('search', 'Tom & Jerry')).toEqual([stored]);
    expect(await find('title', 'Tom < Jerry')).toEqual([]);
  });
});
