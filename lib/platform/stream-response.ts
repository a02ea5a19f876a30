import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import {
  isAbandoned,
  nodeRequest,
  nodeResponse,
  type PlatformRequest,
  type PlatformResponse,
} from '../http/request-response';
import { overrideProperty } from './override-property';

/**
 * Streams a body as fast as the client reads it, and settles when it is sent or the client has disconnected. If the
 * body fails, this closes the connection and rejects.
 *
 * A `StreamableFile` would not work. An interceptor that wraps results turns it into JSON, it is read only after the
 * interceptors have closed their transactions, and when it fails Nest 11 ends the response as if it were complete.
 */
export async function streamResponse(
  request: PlatformRequest,
  response: PlatformResponse,
  body: AsyncIterable<Buffer>,
  signal: AbortSignal,
): Promise<void> {
  if (isAbandoned(request, response)) return;
  const [incoming, raw] = [nodeRequest(request), nodeResponse(response)];
  const stream = Readable.from(body, { objectMode: false });

  let end!: (failure?: Error) => void;
  const ended = new Promise<Error | undefined>((resolve) => (end = resolve));
  const done = () => end();
  const fail = (error: Error) => {
    if (raw.writableEnded || isAbandoned(request, response)) return done();
    end(error);
    cutOff(incoming, raw, error);
  };
  const abort = () => fail(new Error('The app stopped waiting for the response'));
  stream.on('error', fail);
  signal.addEventListener('abort', abort);
  raw.once('finish', done).once('close', done);
  // A response that is queued behind another on its connection never emits `close`.
  incoming.socket?.once?.('close', done);

  // Fastify's hooks, compression among them, see only what goes through the reply.
  if ('raw' in response) (response as unknown as { send(body: Readable): unknown }).send(stream);
  else stream.pipe(raw);
  ignoreLateWrites(response);

  const failure = await ended;
  signal.removeEventListener('abort', abort);
  incoming.socket?.off?.('close', done);
  // The body may be in the middle of a read, which must not outlive the interceptors.
  if (!stream.closed) await new Promise((resolve) => stream.destroy().once('close', resolve));
  if (failure) throw new Error(`The response was cut off: ${failure.message}`, { cause: failure });
}

/**
 * Ignores what is written after the stream: Nest still sends the handler's result, and filters and interceptors may
 * write too.
 */
function ignoreLateWrites(response: PlatformResponse): void {
  for (const method of ['send', 'json']) overrideProperty(response, method, () => undefined);
  const raw = nodeResponse(response);
  const setHeader = raw.setHeader.bind(raw);
  overrideProperty(raw, 'setHeader', (name: string, value: string) => (raw.headersSent ? raw : setHeader(name, value)));
}

/** Closes the connection in a way that tells the client that the body is incomplete. */
function cutOff({ httpVersion, socket }: IncomingMessage, response: ServerResponse, error: Error): void {
  try {
    // HTTP/1.0, which proxies may use, ends every body by closing the connection. Only a reset signals an error.
    if (httpVersion === '1.0') socket.resetAndDestroy();
  } catch {
    // TLS and Unix sockets cannot be reset.
  }
  // Without an error, HTTP/2 would close the stream as a success.
  response.destroy(httpVersion === '2.0' ? error : undefined);
}
