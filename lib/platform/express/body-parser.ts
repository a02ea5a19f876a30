import type { AbstractHttpAdapter } from '@nestjs/core';
import { FORM_TYPE, JSON_TYPE } from '../../http/body/media-type';
import type { PlatformRequest } from '../../http/request-response';
import { toHttpException } from '../../http/to-http-exception';
import type { BodyParsing } from '../http-platform';

interface ExpressParsers {
  useBodyParser(type: 'raw', rawBody: boolean, options: object): unknown;
}

/**
 * Express collects, decompresses and limits the bytes. A body that one of the app's own parsers has read is skipped.
 */
export function parseExpressBodies(adapter: AbstractHttpAdapter, parsing: BodyParsing): void {
  const { claim, isClaimed, parse, rawBody, limit } = parsing;

  // Express asks this only about a body that is still unread.
  function type(request: PlatformRequest): boolean {
    const contentType = request.headers['content-type'] ?? '';
    return (JSON_TYPE.test(contentType) || FORM_TYPE.test(contentType)) && claim(request);
  }

  (adapter as unknown as ExpressParsers).useBodyParser('raw', rawBody, { type, limit });
  adapter.use((request: PlatformRequest, _response: unknown, next: (error?: unknown) => void) => {
    if (!Buffer.isBuffer(request.body) || !isClaimed(request)) return next();
    try {
      request.body = parse(request, request.body);
    } catch (error) {
      return next(toHttpException(error));
    }
    next();
  });
  if (!parsing.claimsAll) parsing.addNestParsers();
}
