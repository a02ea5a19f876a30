export type { ErrorDescription, ErrorOptions } from './http/errors/error.options';
export { CurrentLocale } from './http/locale/current-locale.decorator';
export type { LocaleOptions, TranslatableMessage } from './http/locale/locale.options';
export { Returns, type ReturnsOptions } from './validation/responses/returns.decorator';
export { Validation, type RouteValidationOptions } from './validation/validation.decorator';
export type { ValidationOptions } from './validation/validation.options';
