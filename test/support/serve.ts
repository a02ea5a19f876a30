import { Module, type ModuleMetadata } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { ApivalkModule, type ApivalkOptions } from 'nestjs-apivalk';

export const platforms = ['express', 'fastify'] as const;
export type Platform = (typeof platforms)[number];

export interface Setup extends ModuleMetadata {
  options?: ApivalkOptions;
  /** Replaces `ApivalkModule.forRoot(options)`. */
  apivalk?: any;
  adapter?: any;
  application?: object;
  configure?: (app: any) => unknown;
}

/** Creates an app without starting it. Boot errors reject. */
export async function create(
  platform: Platform,
  { options, apivalk, adapter, application, configure, ...metadata }: Setup,
) {
  @Module({ ...metadata, imports: [apivalk ?? ApivalkModule.forRoot(options), ...(metadata.imports ?? [])] })
  class AppModule {}

  adapter ??= platform === 'fastify' ? new FastifyAdapter() : new ExpressAdapter();
  const app = await NestFactory.create(AppModule, adapter, {
    logger: false,
    abortOnError: false,
    forceCloseConnections: true,
    ...application,
  });
  await configure?.(app);
  return app;
}

/** Starts an app on a free loopback port. */
export async function serve(platform: Platform, setup: Setup) {
  const app = await create(platform, setup);
  await app.listen(0, '127.0.0.1');
  const origin = await app.getUrl();

  /** Strings, bytes and form data go as they are; anything else as JSON. */
  async function send(method: string, path: string, body?: any, headers: Record<string, string> = {}) {
    const form = body instanceof FormData || body instanceof URLSearchParams;
    const raw = body === undefined || form || typeof body === 'string' || ArrayBuffer.isView(body);
    const response = await fetch(origin + path, {
      method,
      headers: { ...(body !== undefined && !form && { 'content-type': 'application/json' }), ...headers },
      body: raw ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const json = text !== '' && response.headers.get('content-type')?.includes('json');
    return { status: response.status, headers: response.headers, text, body: json ? JSON.parse(text) : undefined };
  }

  const get = (path: string, headers?: Record<string, string>) => send('GET', path, undefined, headers);
  return { app, origin, send, get, close: () => app.close() };
}

export type Server = Awaited<ReturnType<typeof serve>>;

/** An app that runs for the enclosing `describe`. Its members exist once the tests run. */
export function useServer(platform: Platform, setup: Setup | (() => Setup | Promise<Setup>)): Server {
  const server = {} as Server;
  beforeAll(async () => {
    Object.assign(server, await serve(platform, typeof setup === 'function' ? await setup() : setup));
  });
  afterAll(() => server.close?.());
  return server;
}
