import type { Type } from '@nestjs/common';
import type { PlatformRequest } from '../http/request-response';
import { checkInteger, checkKeys } from '../options/option-checks';
import type { Identity } from '../query/access/identity';
import { DeclarationError } from '../query/errors/errors';

/** The argument of a rate limit's `by` function. The request's body has not been validated yet. */
export interface RateLimitContext {
  /** The route that was requested. Its `label` is a name such as `AnimalsController.list`. */
  readonly route: {
    readonly controller: Type;
    readonly handler: (...parameters: never[]) => unknown;
    readonly label: string;
  };
  /** The Express or Fastify request. */
  readonly request: PlatformRequest;
  /** The signed-in caller, or `undefined` for a guest. */
  readonly identity: Identity | undefined;
  /** The client's IP address. For IPv6 it is the /64 subnet. */
  readonly ip: string;
}

/** What a `by` function returns. Requests with the same key share a counter. Without a key they count by IP. */
export type ClientKey = string | number | null | undefined;

/** One rate limit: at most `limit` requests in each window of `ttl` milliseconds. */
export interface RateLimitRule {
  /** How many requests pass in one window. */
  readonly limit: number;
  /** The window's length in milliseconds. `seconds()`, `minutes()` and so on come from `@nestjs/throttler`. */
  readonly ttl: number;
  /**
   * Which requests share a counter: those with the same IP address, the same identity, or the same key from your
   * function. A request without an identity or a key is counted by IP.
   * @default 'ip'
   */
  readonly by?: 'ip' | 'identity' | ((context: RateLimitContext) => ClientKey | PromiseLike<ClientKey>);
  /** Routes that name the same limit share its counters. Without a name each route counts alone. */
  readonly name?: string;
}

export function checkedRule(where: string, rule: RateLimitRule): RateLimitRule {
  checkKeys(where, rule, ['limit', 'ttl', 'by', 'name']);
  const { limit, ttl, by = 'ip', name } = rule;
  checkInteger(where, 'limit', limit, 1);
  // The time helpers multiply floats: seconds(1.1) is not a whole number.
  const wholeTtl = typeof ttl === 'number' ? Math.round(ttl) : ttl;
  checkInteger(where, 'ttl', wholeTtl, 1);
  if (by !== 'ip' && by !== 'identity' && typeof by !== 'function') {
    throw new DeclarationError(where, `by is "${String(by)}"`, "Use 'ip', 'identity' or a function");
  }
  if (name !== undefined && (typeof name !== 'string' || name === '')) {
    throw new DeclarationError(where, 'name is empty or not text', 'Give a name, or leave it out');
  }
  return { ...rule, ttl: wholeTtl };
}
