import type { BodyOptions } from './http/body/body-reader';
import type { CoverageOptions } from './http/coverage/coverage';
import type { ErrorOptions } from './http/errors/error.options';
import type { LocaleOptions } from './http/locale/locale.options';
import type { ValidationOptions } from './validation/validation.options';

export interface RequestOptions extends CoverageOptions, BodyOptions {
  /** How errors are written and reported. `'problem'` is short for `{ format: 'problem' }`. @default 'default' */
  errors?: 'default' | 'problem' | ErrorOptions;
  /** @default { default: 'en' } */
  locales?: LocaleOptions;
  /** For every route. `@Validation` and a `ValidationPipe`'s own options go before these. */
  validation?: ValidationOptions;
}
