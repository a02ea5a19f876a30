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
 * Sends a body as quickly as the client takes it, and settles when it is sent or the client has left. If the body
 * fails, it closes the connection and rejects.
 *
 * A `StreamableFile` would not do. An interceptor that wraps results turns it into JSON, it is read only after the
 * interceptors have closed their transactions, and Nest 11 ends it as if it were whole when it fails.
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
  // A response that waits behind another on its connection never closes.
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

/** Nest goes on to send the handler's result, an exception filter its error, and an interceptor perhaps a header. */
function ignoreLateWrites(response: PlatformResponse): void {
  for (const method of ['send', 'json']) overrideProperty(response, method, () => undefined);
  const raw = nodeResponse(response);
  const setHeader = raw.setHeader.bind(raw);
  overrideProperty(raw, 'setHeader', (name: string, value: string) => (raw.headersSent ? raw : setHeader(name, value)));
}

/** Closes a connection so that the client cannot take what it has got for the whole. */
function cutOff({ httpVersion, socket }: IncomingMessage, response: ServerResponse, error: Error): void {
  try {
    // HTTP/1.0, which proxies may speak, ends every body by closing. Only a reset tells that something is wrong.
    if (httpVersion === '1.0') socket.resetAndDestroy();
  } catch {
    // TLS and Unix sockets cannot be reset.
  }
  // Without an error, HTTP/2 would close the stream as one that went well.
  response.destroy(httpVersion === '2.0' ? error : undefined);
}
