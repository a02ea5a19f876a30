import { Inject, Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { APIVALK_OPTIONS } from '../../options/options.token';
import { readExpressBodies } from '../../platform/express/body-parser';
import { readFastifyBodies } from '../../platform/fastify/body-parser';
import { whenAdapterIsSet } from '../../platform/nest/when-adapter-is-set';
import { DeclarationError } from '../../query/errors/errors';
import { Coverage } from '../coverage/coverage';

export interface BodyOptions {
  /** The most bytes in a JSON or URL-encoded body. @default the platform's: 100 KiB on Express, 1 MiB on Fastify */
  bodyLimit?: number;
}

/** Reads JSON and forms alike on both platforms. With `bodyParser: false` Nest adds no parsers, so neither does this. */
@Injectable()
export class BodyReader {
  constructor(@Inject(APIVALK_OPTIONS) { bodyLimit: limit }: BodyOptions, coverage: Coverage, host: HttpAdapterHost) {
    if (limit !== undefined && !(Number.isInteger(limit) && limit > 0)) {
      throw new DeclarationError('ApivalkModule', `bodyLimit is "${limit}"`, 'Give a positive number of bytes');
    }
    whenAdapterIsSet(host, (adapter) => {
      const register = adapter.registerParserMiddleware.bind(adapter);
      const read = adapter.getType() === 'fastify' ? readFastifyBodies : readExpressBodies;
      adapter.registerParserMiddleware = (prefix, rawBody = false) =>
        read(adapter, { coverage, limit, rawBody, addNestParsers: () => void register(prefix, rawBody) });
    });
  }
}
