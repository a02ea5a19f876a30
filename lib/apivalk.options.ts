import type { AuthOptions } from './auth/auth.options';
import type { ErrorHandlingOptions } from './errors/error.options';
import type { LocaleOptions } from './locale/locale.options';
import type { RateLimitOptions } from './rate-limit/rate-limit.options';
import type { AppliesToOptions } from './routes/applies-to';
import type { ModuleListOptions } from './syntaxes/list-options';
import type { ValidationOptions } from './validation/validation.options';

export interface ApivalkOptions extends ModuleListOptions, AppliesToOptions {
  /** The most bytes in a JSON or URL-encoded body. @default the platform's: 100 KiB on Express, 1 MiB on Fastify */
  bodyLimit?: number;
  /**
   * The path that a proxy takes off each URL, and that `Link` and `Location` must have. `false` is none.
   * @default `X-Forwarded-Prefix`, if the app trusts its proxy
   */
  readonly pathPrefix?: string | false;
  /** How callers sign in. */
  readonly auth?: AuthOptions;
  /** Where `@RateLimit` counts, and the limits of every route. */
  readonly rateLimit?: RateLimitOptions;
  /** How errors are written and reported. `'problem'` is short for `{ format: 'problem' }`. @default 'default' */
  readonly errors?: 'default' | 'problem' | ErrorHandlingOptions;
  /** @default { default: 'en' } */
  readonly locales?: LocaleOptions;
  /** For every route. `@Validation` and a `ValidationPipe`'s own options go before these. */
  readonly validation?: ValidationOptions;
}
