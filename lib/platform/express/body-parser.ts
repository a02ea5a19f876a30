import type { AbstractHttpAdapter } from '@nestjs/core';
import type { BodyReading } from '../../http/body/body-reading';
import { FORM_TYPE, JSON_TYPE } from '../../http/body/media-type';
import { parseBody } from '../../http/body/parse-body';
import type { PlatformRequest } from '../../http/request-response';
import { toHttpException } from '../../http/to-http-exception';

interface ExpressParsers {
  useBodyParser(type: 'raw', rawBody: boolean, options: object): unknown;
}

/** Express collects, inflates and limits the bytes. A body that one of the app's own parsers has read is skipped. */
export function readExpressBodies(adapter: AbstractHttpAdapter, reading: BodyReading): void {
  const collected = new WeakSet<PlatformRequest>();

  function type(request: PlatformRequest): boolean {
    const contentType = request.headers['content-type'] ?? '';
    const ours = (JSON_TYPE.test(contentType) || FORM_TYPE.test(contentType)) && reading.coverage.covers(request);
    if (ours) collected.add(request);
    return ours;
  }

  (adapter as unknown as ExpressParsers).useBodyParser('raw', reading.rawBody, { type, limit: reading.limit });
  adapter.use((request: PlatformRequest, _response: unknown, next: (error?: unknown) => void) => {
    if (!Buffer.isBuffer(request.body) || !collected.has(request)) return next();
    try {
      request.body = parseBody(request.body, request.headers['content-type']!);
    } catch (error) {
      return next(toHttpException(error));
    }
    next();
  });
  if (!reading.coverage.coversAll) reading.addNestParsers();
}
