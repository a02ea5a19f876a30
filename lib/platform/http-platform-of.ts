import type { AbstractHttpAdapter } from '@nestjs/core';
import { DeclarationError } from '../query/errors/errors';
import { ExpressPlatform } from './express/express-platform';
import { FastifyPlatform } from './fastify/fastify-platform';
import type { HttpPlatform } from './http-platform';

export function httpPlatformOf(adapter: AbstractHttpAdapter): HttpPlatform {
  const type = adapter.getType();
  if (type === 'fastify') return new FastifyPlatform(adapter);
  // Adapters that extend Express's, such as those for serverless hosts, may have a type of their own.
  if (ExpressPlatform.fits(adapter)) return new ExpressPlatform(adapter);
  throw new DeclarationError(
    'ApivalkModule',
    `the router of the "${type}" HTTP adapter cannot be read`,
    'Use @nestjs/platform-express with Express 5, or @nestjs/platform-fastify',
  );
}
