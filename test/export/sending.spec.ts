import {
  Catch,
  ClassSerializerInterceptor,
  RequestTimeoutException,
  SerializeOptions,
  UseInterceptors,
  type ArgumentsHost,
  type NestInterceptor,
} from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { Exclude, Expose } from 'class-transformer';
import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import { get as httpGet, type IncomingMessage } from 'node:http';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { createGzip } from 'node:zlib';
import { finalize, map, race, Subject, tap } from 'rxjs';
import { useApps } from '../resource/fixtures';
import { platforms, type Server } from '../support/serve';
import { asItIs, download, notes, overriding, parsed, reporting, until } from './fixtures';

const opened = ({ origin }: Server, path: string) =>
  new Promise<IncomingMessage>((resolve) => httpGet(origin + path, resolve));

const intercepting = (intercept: NestInterceptor['intercept']) => ({
  configure: (app) => app.useGlobalInterceptors({ intercept }),
});

/** An override that does something else for one batch. */
function atBatch(number: number, instead: () => unknown) {
  let batches = 0;
  return async (query, list) => (++batches === number && (await instead()), list(query));
}

const failing = (number: number) => atBatch(number, () => Promise.reject(new Error('The disk is full')));

/** 100 batches of a megabyte each, which is far more than the sockets' buffers hold. */
function large() {
  const progress = { batches: 0, hasEnded: false };
  const text = 'x'.repeat(2 ** 19);
  const controller = overriding(notes(200), async (query, list) => {
    progress.batches++;
    return (await list(query)).map(({ id }) => ({ id, text }));
  });
  const watch = intercepting((context, next) =>
    next.handle().pipe(finalize(() => (progress.hasEnded ||= context.getHandler().name === 'export'))),
  );
  return { progress, controller, watch };
}

/** Compresses as the platforms' packages do: Express's takes over the writes, and Fastify's the payload. */
const compressing = {
  express: (app) =>
    app.use((_request, response, next) => {
      const gzip = createGzip();
      const [write, end] = [response.write.bind(response), response.end.bind(response)];
      gzip.on('data', write).on('end', end);
      gzip.on('drain', () => response.emit('drain'));
      response.setHeader('Content-Encoding', 'gzip');
      Object.assign(response, { write: (chunk) => gzip.write(chunk), end: (chunk) => gzip.end(chunk) });
      next();
    }),
  fastify: (app) =>
    app
      .getHttpAdapter()
      .getInstance()
      .addHook('onSend', (_request, reply, payload, done) => {
        reply.header('Content-Encoding', 'gzip');
        done(
          null,
          pipeline(payload, createGzip(), () => {}),
        );
      }),
};

describe.each(platforms)('sending an export on %s', (platform) => {
  const start = useApps(platform);
  const five = ['id', '1', '2', '3', '4', '5'];

  it('names the type and the file, also for a page on another origin', async () => {
    const { origin } = await start(overriding(notes(1), asItIs), { configure: (app) => app.enableCors() });
    const headersOf = async (search: string) =>
      Object.fromEntries((await fetch(`${origin}/notes/export${search}`, { headers: { origin } })).headers);
    expect(await headersOf('')).toMatchObject({
      'content-type': 'text/csv; charset=utf-8',
      'content-disposition': 'attachment; filename="notes.csv"',
      'x-content-type-options': 'nosniff',
      'access-control-expose-headers': 'Content-Disposition',
    });
    expect(await headersOf('?format=ndjson')).toMatchObject({
      'content-type': 'application/x-ndjson; charset=utf-8',
      'content-disposition': 'attachment; filename="notes.ndjson"',
    });
  });

  it("makes a safe file name of users' text", async () => {
    const filename = ({ request }: any) => request.query.name;
    const { get } = await start(overriding([], asItIs, { export: { filename } }));
    const header = async (name: string) =>
      (await get(`/notes/export?name=${encodeURIComponent(name)}`)).headers.get('content-disposition');
    expect(await header('../a"\r\nSet-Cookie: b\u202e')).toBe('attachment; filename="_a_Set-Cookie_ b_.csv"');
    expect(await header("Zoë's; 5%")).toBe(
      `attachment; filename="Zo__s_ 5_.csv"; filename*=UTF-8''Zo%C3%AB%27s%3B%205%25.csv`,
    );
    expect(await header('')).toBe('attachment; filename="export.csv"');
    expect(await header('a'.repeat(300))).toBe(`attachment; filename="${'a'.repeat(60)}.csv"`);
  });

  it('responds to HEAD as to GET, without reading on', async () => {
    let batches = 0;
    const counting = (query, list) => (batches++, list(query));
    const { send } = await start(overriding(notes(50), counting, { export: { batchSize: 2, maxRows: 40 } }));
    const { status, headers, text } = await send('HEAD', '/notes/export?id[gt]=10');
    expect([status, headers.get('content-type'), headers.get('content-length'), text]).toEqual([
      200,
      'text/csv; charset=utf-8',
      null,
      '',
    ]);
    expect(batches).toBe(2);
    expect((await send('HEAD', '/notes/export')).status).toBe(422);
  });

  it('reads no further than the client does', async () => {
    const { progress, controller } = large();
    const server = await start(controller);
    const response = await opened(server, '/notes/export?format=ndjson');
    // A walk that did not wait would read at least one batch during each of these.
    for (let turn = 0; turn < 120; turn++) await server.get('/notes/1');
    expect(progress.batches).toBeLessThan(50);
    await once(response.resume(), 'end');
    expect(progress.batches).toBe(100);
  });

  it('stops when the client leaves, and reports no error', async () => {
    const { progress, controller, watch } = large();
    const { reported, options } = reporting();
    const server = await start(controller, { ...watch, options });
    (await opened(server, '/notes/export?format=ndjson')).destroy();
    await until(() => progress.hasEnded);
    const { batches } = progress;
    for (let turn = 0; turn < 10; turn++) await server.get('/notes/1');
    expect([progress.batches, batches < 50, reported]).toEqual([batches, true, []]);
  });

  it('closes the connection on a failure half-way, and reports it', async () => {
    const { reported, options } = reporting();
    const server = await start(overriding(notes(20), failing(5)), { options });
    const response = await fetch(`${server.origin}/notes/export`);
    expect(response.status).toBe(200);
    await expect(response.text()).rejects.toThrow('terminated');
    expect(reported.map(({ message }) => message)).toEqual(['The response was cut off: The disk is full']);
    expect((await server.get('/notes/1')).status).toBe(200);
  });

  it("closes it whatever the app's own filter sends", async () => {
    @Catch()
    class Soothing {
      catch(_error: unknown, host: ArgumentsHost) {
        host.switchToHttp().getResponse().status(200).send('fine');
      }
    }
    const configure = (app) => app.useGlobalFilters(new Soothing());
    const server = await start(overriding(notes(20), failing(5)), { configure });
    await expect(download(server, '/notes/export')).rejects.toThrow('terminated');
  });

  it('resets an HTTP/1.0 connection, where closing would mean the end', async () => {
    let hasRead = false;
    const list = atBatch(5, () => until(() => hasRead).then(() => Promise.reject(new Error('The disk is full'))));
    const { origin } = await start(overriding(notes(20), list));
    const socket = connect(Number(new URL(origin).port), '127.0.0.1');
    socket.on('data', (data) => (hasRead ||= data.includes('note 8'))).write('GET /notes/export HTTP/1.0\r\n\r\n');
    await expect(once(socket, 'end')).rejects.toThrow('ECONNRESET');
  });

  it('sends an ordinary error for a failure before the first byte', async () => {
    const { status, headers, body } = await (await start(overriding(notes(20), failing(1)))).get('/notes/export');
    expect([status, headers.get('content-disposition'), body.status]).toEqual([500, null, 'error']);
  });

  it('passes through compression, and still fails visibly', async () => {
    const configure = compressing[platform];
    const whole = await start(overriding(notes(5), asItIs), { configure });
    const response = await fetch(`${whole.origin}/notes/export?fields=id`);
    expect([response.headers.get('content-encoding'), await response.text()]).toEqual([
      'gzip',
      `${five.join('\r\n')}\r\n`,
    ]);
    const broken = await start(overriding(notes(20), failing(5)), { configure });
    await expect(download(broken, '/notes/export')).rejects.toThrow(/terminated|fetch failed/);
  });

  it('is not disturbed by an interceptor that wraps results and sets headers', async () => {
    let hasEnded = false;
    const { reported, options } = reporting();
    const wrapping = intercepting((context, next) =>
      next.handle().pipe(
        tap(() => context.switchToHttp().getResponse().header('X-Took', '1')),
        map((result) => ({ result })),
        finalize(() => (hasEnded = true)),
      ),
    );
    const server = await start(overriding(notes(5), asItIs), { ...wrapping, options });
    expect(await download(server, '/notes/export?fields=id')).toEqual(five);
    await until(() => hasEnded);
    expect((await server.get('/notes/1')).body.result.data.id).toBe(1);
    expect(reported).toEqual([]);
  });

  it('reads every batch inside the interceptors and their async context', async () => {
    const storage = new AsyncLocalStorage<{ isOpen: boolean }>();
    const around = intercepting((_context, next) => {
      const unit = { isOpen: true };
      return storage.run(unit, () => next.handle().pipe(finalize(() => (unit.isOpen = false))));
    });
    const seeing = async (query, list) => (await list(query)).map(() => ({ open: storage.getStore()?.isOpen }));
    const lines = await download(await start(overriding(notes(20), seeing), around), '/notes/export');
    expect(lines).toEqual(['open', ...Array(20).fill('true')]);
  });

  it.each([
    [1, 'responds with its error', '408'],
    [5, 'closes the connection', 'terminated'],
  ])('when an interceptor gives up during batch %i, %s', async (number, _name, message) => {
    const deadline = new Subject<never>();
    const controller = overriding(
      notes(20),
      atBatch(number, () => deadline.error(new RequestTimeoutException())),
    );
    const server = await start(
      controller,
      intercepting((_context, next) => race(next.handle(), deadline)),
    );
    await expect(download(server, '/notes/export')).rejects.toThrow(message);
  });

  it.each(['global', "controller's"])('hides what a %s ClassSerializerInterceptor hides', async (place) => {
    class Card {
      @Exclude() pin = '1234';
      @Expose({ groups: ['bank'] }) bank = 'B';
      @Expose({ groups: ['shop'] }) shop = 'S';
      constructor(readonly id: number) {}
    }
    const controller = overriding(notes(3), async (query, list) => (await list(query)).map(({ id }) => new Card(id)));
    SerializeOptions({ groups: ['shop'] })(controller);
    if (place !== 'global') UseInterceptors(ClassSerializerInterceptor)(controller);
    const providers = place === 'global' ? [{ provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor }] : [];
    const server = await start(controller, { providers });
    const rows = parsed(await download(server, '/notes/export?format=ndjson'));
    expect(rows).toEqual([1, 2, 3].map((id) => ({ id, shop: 'S' })));
    expect(rows).toEqual((await server.get('/notes')).body.data);
    expect((await download(server, '/notes/export'))[0]!.split(',').sort()).toEqual(['id', 'shop']);
  });
});
