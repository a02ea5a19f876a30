import { Logger } from '@nestjs/common';
import { checkInteger, checkKeys, MAX_TIMEOUT } from '../options/option-checks';
import { RequestError } from '../query/errors/errors';
import { fetchJwks, type PublishedKey } from './fetch-jwks';
import type { JwtChecks } from './jwt-key';

/** How the keys from `jwksUri` are fetched and cached. All times are in milliseconds. */
export interface JwksOptions {
  /**
   * How long keys are cached before they are fetched again.
   * @default 600_000
   */
  readonly maxAge?: number;
  /**
   * How long after `maxAge` the cached keys are still used if fetching fails.
   * @default 3_600_000
   */
  readonly maxStale?: number;
  /**
   * The minimum time between two fetches for unknown key ids, and between retries while stale keys are in use.
   * @default 30_000
   */
  readonly cooldown?: number;
  /**
   * How long a whole fetch may take.
   * @default 3_000
   */
  readonly timeout?: number;
}

/** With no keys nobody can sign in, so retries come sooner than the cool-down. */
const RETRY_WITHOUT_KEYS = 1000;

const logger = new Logger('Jwks');

/** Decides when a JWKS URL is fetched, and how long its keys are trusted. */
export class JwksCache {
  private readonly options: Required<JwksOptions>;
  private keys: readonly PublishedKey[] = [];
  private fetchedAt = -Infinity;
  private searchedAt = -Infinity;
  private failure: { readonly at: number; readonly cause: Error } | undefined;
  private pending: Promise<void> | undefined;
  private abortController: AbortController | undefined;

  constructor(
    private readonly url: URL,
    private readonly checks: JwtChecks,
    options: JwksOptions = {},
  ) {
    const where = 'jwtAuthenticator';
    checkKeys(`${where}: jwks`, options, ['maxAge', 'maxStale', 'cooldown', 'timeout']);
    const { maxAge = 600_000, maxStale = 3_600_000, cooldown = 30_000, timeout = 3000 } = options;
    checkInteger(where, 'jwks.maxAge', maxAge, 1);
    checkInteger(where, 'jwks.maxStale', maxStale, 0);
    checkInteger(where, 'jwks.cooldown', cooldown, 0);
    checkInteger(where, 'jwks.timeout', timeout, 1, MAX_TIMEOUT);
    this.options = { maxAge, maxStale, cooldown, timeout };
  }

  /** The keys with this id, or all for a token that names none. Throws a 503 when no key can be trusted. */
  async find(id: string | undefined): Promise<readonly PublishedKey[]> {
    const matching = () => this.keys.filter((key) => id === undefined || key.id === id);
    const { maxAge, cooldown } = this.options;
    const now = performance.now();
    const sinceFailure = now - (this.failure?.at ?? -Infinity);

    if (!this.trusted()) {
      if (sinceFailure >= Math.min(cooldown, RETRY_WITHOUT_KEYS)) await this.refresh();
    } else if (now - this.fetchedAt >= maxAge && !this.failure) {
      await this.refresh();
    } else if (matching().length === 0) {
      if (!this.pending && Math.min(now - this.searchedAt, sinceFailure) >= cooldown) {
        this.searchedAt = now;
        void this.refresh();
      }
      await this.pending;
    } else if (this.failure && sinceFailure >= cooldown) {
      // The server is known to be down, so callers with a known key do not wait for the retry.
      void this.refresh();
    }

    if (this.failure && !this.trusted()) {
      throw new RequestError(503, 'Authentication is temporarily unavailable', [], { cause: this.failure.cause });
    }
    return matching();
  }

  abortPending(): void {
    this.abortController?.abort(new Error('the app closed'));
  }

  private trusted(): boolean {
    return performance.now() - this.fetchedAt < this.options.maxAge + this.options.maxStale;
  }

  private refresh(): Promise<void> {
    return (this.pending ??= this.fetch().finally(() => (this.pending = undefined)));
  }

  /** Warns about an empty key set or a weak key, unless the previous set had the same problem. */
  private report(keys: readonly PublishedKey[]): void {
    const place = this.url.origin + this.url.pathname;
    if (keys.length === 0 && (this.keys.length > 0 || this.fetchedAt === -Infinity))
      logger.warn(`${place} has no signing keys, so no token is accepted`);
    for (const { id, weakness } of keys)
      if (weakness && !this.keys.some((known) => known.id === id))
        logger.warn(`A key from ${place} is weak: ${weakness}`);
  }

  private async fetch(): Promise<void> {
    const { timeout } = this.options;
    const controller = (this.abortController = new AbortController());
    const timer = setTimeout(() => controller.abort(new Error(`no answer within ${timeout} ms`)), timeout);
    try {
      const keys = await fetchJwks(this.url.href, this.checks, controller.signal);
      this.report(keys);
      this.keys = keys;
      this.fetchedAt = performance.now();
      this.failure = undefined;
    } catch (error) {
      const { message, cause: detail } = error as { message: string; cause?: { message?: string } };
      const reason = detail?.message ? `${message} (${detail.message})` : message;
      const cause = new Error(`Cannot fetch keys from ${this.url.origin}${this.url.pathname}: ${reason}`);
      this.failure = { at: performance.now(), cause };
      logger.warn(cause.message);
    } finally {
      clearTimeout(timer);
    }
  }
}
