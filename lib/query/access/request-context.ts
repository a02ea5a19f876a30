import type { Identity } from './identity';

/**
 * The request as row scopes, filter callbacks and resource methods see it. Outside a request, pass the parts that you
 * have.
 */
export interface RequestContext {
  /** The signed-in caller, or `undefined` for a guest. */
  readonly identity?: Identity | undefined;
  /** The locale of the request. */
  readonly locale?: string | undefined;
  /** The path parameters. */
  readonly params?: Readonly<Record<string, string>> | undefined;
  /** Express's or Fastify's request. */
  readonly request?: unknown;
}
