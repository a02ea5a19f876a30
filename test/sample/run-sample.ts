import { createApp } from '../../sample/shelter/create-app';

/** Starts the sample on a free loopback port. */
export async function runSample(databaseUrl?: string) {
  const app = await createApp(databaseUrl, { logger: ['error'], abortOnError: false, forceCloseConnections: true });
  await app.listen(0, '127.0.0.1');
  const origin = await app.getUrl();

  async function send(method: string, path: string, body?: unknown, headers: Record<string, string> = {}) {
    const response = await fetch(origin + path, {
      method,
      headers: { ...(body !== undefined && { 'content-type': 'application/json' }), ...headers },
      body: JSON.stringify(body),
    });
    const text = await response.text();
    const json = text !== '' && response.headers.get('content-type')?.includes('/json');
    return { status: response.status, headers: response.headers, text, body: json ? JSON.parse(text) : undefined };
  }

  return {
    origin,
    send,
    get: (path: string, headers?: Record<string, string>) => send('GET', path, undefined, headers),
    signIn: async (role: string) => ({
      authorization: `Bearer ${(await send('POST', '/demo/token', { role })).body.token}`,
    }),
    close: () => app.close(),
  };
}

export type Sample = Awaited<ReturnType<typeof runSample>>;

export const demoKey = { 'x-api-key': 'demo-key' };

/** The sample on sql.js, for the enclosing `describe`. Its members exist once the tests run. */
export function useSample(): Sample {
  const sample = {} as Sample;
  beforeAll(async () => {
    Object.assign(sample, await runSample());
  });
  afterAll(() => sample.close?.());
  return sample;
}
