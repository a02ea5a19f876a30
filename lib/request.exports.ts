export type { ErrorDescription, ErrorOptions } from './http/errors/error.options';
export { CurrentLocale } from './http/locale/current-locale.decorator';
export type { LocaleOptions, TranslatableMessage } from './http/locale/locale.options';
