import type { AuthOptions } from './auth/auth.options';
import type { ErrorHandlingOptions } from './errors/error.options';
import type { BodyOptions } from './http/body/body-reader';
import type { CoverageOptions } from './http/coverage/coverage';
import type { LocaleOptions } from './locale/locale.options';
import type { RateLimitOptions } from './rate-limit/rate-limit.options';
import type { ModuleListOptions } from './syntaxes/list-options';
import type { ValidationOptions } from './validation/validation.options';

export interface ApivalkOptions extends ModuleListOptions, CoverageOptions, BodyOptions {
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
