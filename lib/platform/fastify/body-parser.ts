import { UnsupportedMediaTypeException } from '@nestjs/common';
import type { AbstractHttpAdapter } from '@nestjs/core';
import { JSON_TYPE } from '../../http/body/media-type';
import type { PlatformRequest } from '../../http/request-response';
import { toHttpException } from '../../http/to-http-exception';
import { RequestError } from '../../query/errors/errors';
import type { BodyParsing } from '../http-platform';

type Request = PlatformRequest & { rawBody?: Buffer; readonly is404: boolean };
type Parser = (request: Request, bytes: Buffer, done: (error: unknown, body?: unknown) => void) => void;

interface FastifyParsers {
  addContentTypeParser: (type: string | RegExp, options: object, parser: Parser) => unknown;
  hasContentTypeParser(type: string): boolean;
}

/**
 * Replaces the parsers that Nest adds. Only Nest knows which content types already have the app's own parser, and
 * Fastify has no way to get a parser back, so this intercepts Nest's calls to `addContentTypeParser`.
 */
export function parseFastifyBodies(adapter: AbstractHttpAdapter, parsing: BodyParsing): void {
  const fastify = adapter.getInstance<FastifyParsers>();
  const { addContentTypeParser } = fastify;

  function add(type: string | RegExp, options: object, uncovered: Parser): void {
    const limited = { ...options, ...(parsing.limit !== undefined && { bodyLimit: parsing.limit }) };
    addContentTypeParser.call(fastify, type, limited, (request, bytes, done) => {
      if (!parsing.claim(request)) return uncovered(request, bytes, done);
      if (parsing.rawBody) request.rawBody = bytes;
      let body;
      try {
        body = parsing.parse(request, bytes);
      } catch (error) {
        return done(toHttpException(compressionError(request) ?? error));
      }
      done(null, body);
    });
  }

  fastify.addContentTypeParser = add;
  try {
    parsing.addNestParsers();
  } finally {
    fastify.addContentTypeParser = addContentTypeParser;
  }
  if (!fastify.hasContentTypeParser('*')) add(JSON_TYPE, { parseAs: 'buffer' }, refuse);
}

/** What Fastify does with a type that has no parser. */
const refuse: Parser = ({ is404 }, _bytes, done) =>
  done(is404 ? null : new UnsupportedMediaTypeException({ statusCode: 415, message: 'Unsupported Media Type' }));

/**
 * Only a plugin decompresses bodies, and it leaves the header in place. So the header is blamed only if parsing fails.
 */
function compressionError({ headers }: Request): RequestError | undefined {
  const encoding = headers['content-encoding'] ?? 'identity';
  if (encoding === 'identity') return undefined;
  return new RequestError(415, `A body with Content-Encoding "${encoding}" cannot be read. Send it uncompressed`);
}
