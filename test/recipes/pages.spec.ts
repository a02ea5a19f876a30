import { NestFactory } from '@nestjs/core';
import { SignJWT } from 'jose';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { claimsOf, exchangesOf, exportsOf, type Exchange } from './recipe-page';

const PAGES = [
  'multi-tenancy',
  'owner-only-writes',
  'tags',
  'audit-log',
  'existing-app',
  'from-dataui-crud',
  'from-nestjs-paginate',
  'behind-a-proxy',
];
const SECRET = 'a secret of at least thirty-two bytes';

beforeAll(() => {
  process.env['JWT_SECRET'] = SECRET;
});
afterAll(() => {
  delete process.env['JWT_SECRET'];
});

async function tokensOf(page: string): Promise<Record<string, string>> {
  const tokens: Record<string, string> = {};
  for (const [name, claims] of claimsOf(page)) {
    tokens[name] = await new SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.from(SECRET));
  }
  return tokens;
}

/** Sends a request, and keeps of the response the headers and the top-level keys that the page shows. */
async function replay(origin: string, tokens: Record<string, string>, { request, response: shown }: Exchange) {
  const withToken = (value: string) => value.replace(/\$(\w+)/, (_, name) => tokens[name]);
  const headers = Object.fromEntries(Object.entries(request.headers).map(([name, value]) => [name, withToken(value)]));
  const response = await fetch(origin + request.path, { method: request.method, headers, body: request.body });
  const text = await response.text();
  const pick = (keys: object, read: (key: string) => unknown) =>
    Object.fromEntries(Object.keys(keys).map((key) => [key, read(key)]));
  return {
    status: response.status,
    headers: pick(shown.headers, (name) => response.headers.get(name)),
    body: shown.body && pick(shown.body, (key) => JSON.parse(text)[key]),
  };
}

const withoutTimes = (value: unknown) =>
  JSON.parse(JSON.stringify(value).replace(/"\d{4}-\d\d-\d\dT[\d:.]+Z"/g, '"a time"'));

describe('the recipes in the manual', () => {
  it.each(PAGES)('%s.md gets the responses that it shows', async (name) => {
    const page = readFileSync(join(__dirname, '../../docs/recipes', `${name}.md`), 'utf8');
    const exchanges = exchangesOf(page);
    const tokens = await tokensOf(page);
    const app = await NestFactory.create(exportsOf(page)['AppModule'], {
      logger: false,
      abortOnError: false,
      forceCloseConnections: true,
    });
    try {
      await app.listen(0, '127.0.0.1');
      const origin = await app.getUrl();
      const seen = [];
      for (const exchange of exchanges) seen.push({ ...exchange, response: await replay(origin, tokens, exchange) });
      expect(withoutTimes(seen)).toEqual(withoutTimes(exchanges));
    } finally {
      await app.close();
    }
  });

  it('refuses a page that has no requests', () => {
    expect(() => exchangesOf('# Tags\n\n```text\nGET /tags\n```\n')).toThrow('no requests');
  });

  it('refuses a request that has no response', () => {
    expect(() => exchangesOf('```http\nGET /tags\n```\n')).toThrow('GET /tags');
  });
});
