import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';

/** What Express's and Fastify's requests have in common. */
export interface PlatformRequest {
  readonly method: string;
  /** The path and query string, as the client sent them. */
  readonly originalUrl: string;
  readonly headers: IncomingHttpHeaders;
  /** The client's address, from forwarding headers only if the app trusts its proxy. */
  readonly ip?: string;
  /** The route's path parameters. */
  readonly params?: Record<string, string>;
  readonly query?: unknown;
  body?: unknown;
  /** Node's own request. Only Fastify sets it. */
  readonly raw?: IncomingMessage;
}

/** Express's response or Fastify's reply. */
export type PlatformResponse =
  ServerResponse | { readonly raw: ServerResponse; header(name: string, value: string): unknown };

export function nodeRequest(request: PlatformRequest): IncomingMessage {
  return request.raw ?? (request as unknown as IncomingMessage);
}

export function nodeResponse(response: PlatformResponse): ServerResponse {
  return 'raw' in response ? response.raw : response;
}

/**
 * Whether the client disconnected before the response was complete. Always false for a serverless adapter's fake
 * socket.
 */
export function isAbandoned(request: PlatformRequest, response: PlatformResponse): boolean {
  const { socket, stream } = nodeRequest(request) as IncomingMessage & { stream?: { destroyed: boolean } };
  return (stream ?? socket)?.destroyed === true && !nodeResponse(response).writableEnded;
}

/** Does nothing once the headers are sent, such as after an `@Res()` handler has responded. */
export function setHeader(response: PlatformResponse, name: string, value: string): void {
  if (nodeResponse(response).headersSent) return;
  if ('raw' in response) response.header(name, value);
  else response.setHeader(name, value);
}

export function getHeader(response: PlatformResponse, name: string): string | undefined {
  return (response as Pick<ServerResponse, 'getHeader'>).getHeader(name)?.toString();
}

/** Adds to a comma-separated header such as `Vary`, keeping what is there. */
export function appendHeader(response: PlatformResponse, name: string, value: string): void {
  const present = getHeader(response, name);
  setHeader(response, name, present === undefined ? value : `${present}, ${value}`);
}

/** Where CORS is on, lets a page on another origin read a header. */
export function exposeHeader(response: PlatformResponse, name: string): void {
  if (getHeader(response, 'access-control-allow-origin') === undefined) return;
  const exposed = getHeader(response, 'access-control-expose-headers')
    ?.toLowerCase()
    .split(/\s*,\s*/);
  if (!exposed?.includes(name.toLowerCase())) appendHeader(response, 'Access-Control-Expose-Headers', name);
}

export function setExposedHeader(response: PlatformResponse, name: string, value: string): void {
  setHeader(response, name, value);
  exposeHeader(response, name);
}

export function setStatus(response: PlatformResponse, status: number): void {
  (response as unknown as { status(code: number): unknown }).status(status);
}

export function removeHeader(response: PlatformResponse, name: string): void {
  (response as Pick<ServerResponse, 'removeHeader'>).removeHeader(name);
  nodeResponse(response).removeHeader(name);
}

/** The URL as the client sent it. On Fastify, middleware and the errors it throws come with Node's own request. */
export function urlOf(request: PlatformRequest): string {
  return request.originalUrl ?? nodeRequest(request).url;
}

/** The path and query as the client sent them, in ASCII. */
export function requestTarget({ originalUrl }: PlatformRequest): string {
  const target = originalUrl.startsWith('/') ? originalUrl : originalUrl.replace(/^[a-z]+:\/\/[^/?]*/i, '');
  // Node gives each raw byte as one character.
  return target.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
}

export function pathOf(request: PlatformRequest): string {
  return urlOf(request).split(/[?#]/, 1)[0]!;
}
