import type { AuthOptions } from './auth/auth.options';
import type { ErrorHandlingOptions } from './errors/error.options';
import type { LocaleOptions } from './locale/locale.options';
import type { RateLimitOptions } from './rate-limit/rate-limit.options';
import type { AppliesToOptions } from './routes/applies-to';
import type { ModuleListOptions } from './syntaxes/list-options';
import type { ValidationOptions } from './validation/validation.options';

/** The options of `ApivalkModule.forRoot`. */
export interface ApivalkOptions extends ModuleListOptions, AppliesToOptions {
  /**
   * The maximum size of a JSON or URL-encoded body, in bytes.
   * @default the platform's: 100 KiB on Express, 1 MiB on Fastify
   */
  bodyLimit?: number;
  /**
   * The path prefix that a reverse proxy strips from each URL. It is put back in `Link` and `Location` headers. `false`
   * means no prefix.
   * @default `X-Forwarded-Prefix`, if the app trusts its proxy
   */
  readonly pathPrefix?: string | false;
  /** How callers sign in. */
  readonly auth?: AuthOptions;
  /** The store of the rate limit counters, and the limits that apply to every route. */
  readonly rateLimit?: RateLimitOptions;
  /** How errors are written and reported. `'problem'` is short for `{ format: 'problem' }`. @default 'default' */
  readonly errors?: 'default' | 'problem' | ErrorHandlingOptions;
  /** The locales that the app supports. @default { default: 'en' } */
  readonly locales?: LocaleOptions;
  /** Validation options for every route. `@Validation` and a `ValidationPipe`'s own options override them. */
  readonly validation?: ValidationOptions;
}
