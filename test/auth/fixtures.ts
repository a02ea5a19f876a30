import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { inspect } from 'node:util';
import { Controller, Get } from '@nestjs/common';
import { SignJWT, type JWTHeaderParameters } from 'jose';
import { apiKeyAuthenticator, Authorize, CurrentIdentity, type Caller } from 'nestjs-apivalk';
import { serve, type Platform, type Server, type Setup } from '../support/serve';

export const secret = 'a secret that is long enough for HS256, and for tests only';

export function sign(claims: object = {}, key: any = Buffer.from(secret), header: object = {}): Promise<string> {
  const protectedHeader: JWTHeaderParameters = { alg: 'HS256', ...header };
  return new SignJWT({ sub: 'ann', ...claims }).setProtectedHeader(protectedHeader).sign(key);
}

export const bearer = async (...token: Parameters<typeof sign>) => ({
  authorization: `Bearer ${await sign(...token)}`,
});

const owners = new Map<string, Caller>([
  ['plain', { id: 'plain' }],
  ['reader', { id: 'reader', scopes: ['read'] }],
  ['writer', { id: 'writer', scopes: ['write'] }],
  ['both', { id: 'both', scopes: ['read', 'write'] }],
  ['admin', { id: 'admin', scopes: ['read', 'write'], permissions: ['admin'] }],
]);

export const keys = apiKeyAuthenticator({ verify: (key) => owners.get(key) });
export const apiKey = (key: string) => ({ 'x-api-key': key });

@Controller()
export class WhoController {
  @Get('open') open(@CurrentIdentity() identity: any) {
    return { identity: identity ?? null };
  }

  @Get('me') @Authorize() me(@CurrentIdentity() identity: any) {
    return identity;
  }
}

/** Gives a `serve` whose apps close after each test. */
export function useApps(platform: Platform = 'express') {
  const servers: Server[] = [];
  afterEach(() => Promise.all(servers.splice(0).map((server) => server.close())));
  return async (setup: Setup) => {
    const server = await serve(platform, setup);
    servers.push(server);
    const status = async (path: string, headers?: Record<string, string>) => (await server.get(path, headers)).status;
    return { ...server, status };
  };
}

/** Pass `application` to an app, and read what it logs from `lines`. */
export function captureLog() {
  const lines: string[] = [];
  const write = (...parts: unknown[]) => lines.push(inspect(parts, { depth: 10, maxStringLength: null }));
  return { lines, application: { logger: { log() {}, warn: write, error: write, debug: write, verbose: write } } };
}

export async function listen(listener: RequestListener) {
  const server = createServer(listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  return {
    url: `http://127.0.0.1:${port}/jwks.json`,
    start: () => once(server.listen(port, '127.0.0.1'), 'listening'),
    stop: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}

/** Gives a function that moves `performance.now()` forward, until the test ends. */
export function useClock(): (milliseconds: number) => void {
  let offset = 0;
  let spy: jest.SpyInstance;
  beforeEach(() => {
    const now = performance.now.bind(performance);
    offset = 0;
    spy = jest.spyOn(performance, 'now').mockImplementation(() => now() + offset);
  });
  afterEach(() => spy.mockRestore());
  return (milliseconds) => void (offset += milliseconds);
}

export async function until(condition: () => boolean | Promise<boolean>): Promise<void> {
  for (let attempt = 0; attempt < 1000; attempt++) {
    if (await condition()) return;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  throw new Error(`Never came true: ${condition}`);
}

export const times = <T>(count: number, run: (index: number) => Promise<T>) =>
  Promise.all(Array.from({ length: count }, (_, index) => run(index)));

/** A controller with one route, `GET /`, decorated by a program as generated controllers are. */
export function controllerWith(onHandler: MethodDecorator[], onClass: ClassDecorator[] = []) {
  @Controller()
  class OneController {
    @Get() one() {}
  }
  const descriptor = Object.getOwnPropertyDescriptor(OneController.prototype, 'one')!;
  for (const decorate of onHandler) decorate(OneController.prototype, 'one', descriptor);
  for (const decorate of onClass) decorate(OneController);
  return OneController;
}
