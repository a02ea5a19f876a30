import type { AbstractHttpAdapter } from '@nestjs/core';
import { trickFailed } from '../trick-failed';

/**
 * Runs `add` in place of the step in which Nest adds its body parsers. Only that call reveals the app's `rawBody`
 * option, and Nest skips it for `bodyParser: false`. `configure` would be too late, as Nest's parsers are already added
 * by then.
 */
export function replaceBodyParsers(
  adapter: AbstractHttpAdapter,
  add: (rawBody: boolean, addNestParsers: () => void) => void,
): void {
  if (typeof adapter.registerParserMiddleware !== 'function')
    throw trickFailed('@nestjs/core', 'request bodies cannot be read');
  const register = adapter.registerParserMiddleware.bind(adapter);
  adapter.registerParserMiddleware = (prefix, rawBody = false) => add(rawBody, () => void register(prefix, rawBody));
}
