import { transformSync } from '@swc/core';

export interface Exchange {
  request: { method: string; path: string; headers: Record<string, string>; body?: string };
  response: { status: number; headers: Record<string, string>; body?: Record<string, unknown> };
}

/** The contents of a page's code blocks in one language. A block marked as a fragment is not among them. */
function blocksOf(page: string, language: string): string[] {
  return [...page.matchAll(/^```(.*)\n([^]*?)^```/gm)].filter(([, tag]) => tag === language).map(([, , code]) => code);
}

/** Runs a page's TypeScript blocks as one module, and gives its exports. */
export function exportsOf(page: string): Record<string, any> {
  const { code } = transformSync(blocksOf(page, 'ts').join('\n'), {
    swcrc: false,
    module: { type: 'commonjs' },
    jsc: {
      target: 'es2023',
      parser: { syntax: 'typescript', decorators: true },
      transform: { legacyDecorator: true, decoratorMetadata: true, useDefineForClassFields: false },
    },
  });
  const exports = {};
  new Function('exports', 'require', code)(exports, require);
  return exports;
}

/** The claims of each token that a page makes with a line such as `ADA=$(token '{ "sub": "ada" }')`. */
export function claimsOf(page: string): [name: string, claims: Record<string, unknown>][] {
  const script = blocksOf(page, 'sh').join('\n');
  return [...script.matchAll(/^(\w+)=\$\(token '(.*)'\)$/gm)].map(([, name, claims]) => [name, JSON.parse(claims)]);
}

/** A page's HTTP blocks, which must be a request and then its response, at least once. */
export function exchangesOf(page: string): Exchange[] {
  const messages = blocksOf(page, 'http').map(parseMessage);
  if (messages.length === 0) throw new Error('The page has no requests');

  const exchanges: Exchange[] = [];
  while (messages.length > 0) {
    const [request, response] = messages.splice(0, 2);
    const [, method, path] = /^([A-Z]+) (\/.*)$/.exec(request.start) ?? [];
    const [, status] = /^HTTP\/1\.1 (\d{3}) /.exec(response?.start ?? '') ?? [];
    if (!method || !status) throw new Error(`"${request.start}" is not a request that is followed by its response`);
    exchanges.push({
      request: { method, path, headers: request.headers, body: request.body },
      response: {
        status: Number(status),
        headers: response.headers,
        body: response.body ? JSON.parse(response.body) : undefined,
      },
    });
  }
  return exchanges;
}

function parseMessage(block: string) {
  const [head, ...rest] = block.trimEnd().split('\n\n');
  const [start, ...lines] = head.split('\n');
  const headers = lines.map((line) => line.split(/: (.*)/)).map(([name, value]) => [name.toLowerCase(), value]);
  return { start, headers: Object.fromEntries(headers), body: rest.join('\n\n') || undefined };
}
