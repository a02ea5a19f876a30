import type { Identity } from './identity';

/** What row scopes, filter callbacks and resource methods know of a request. Code outside a request gives what it has. */
export interface RequestContext {
  readonly identity?: Identity | undefined;
  readonly locale?: string | undefined;
  /** The path parameters. */
  readonly params?: Readonly<Record<string, string>> | undefined;
  /** Express's or Fastify's request. */
  readonly request?: unknown;
}
