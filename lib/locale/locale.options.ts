/** A message on its way to the client: an error's own, or that of one of its faults. */
export interface TranslatableMessage {
  /** A fault's code, such as `required`, or an error's, such as `validation_failed` and `not_found`. */
  readonly code: string;
  readonly message: string;
  /** The path of a fault. An error's own message has none. */
  readonly property?: string;
  /** The arguments of the class-validator decorator that failed: `[3]` for `@Min(3)`. */
  readonly constraints?: readonly unknown[];
}

/**
 * @example
 * ```ts
 * ApivalkModule.forRoot({
 *   locales: { default: 'en', supported: ['en', 'de'], translate: ({ code }, locale) => messages[locale]?.[code] },
 * });
 * ```
 */
export interface LocaleOptions {
  /** For a request that accepts none of the supported locales. @default the first supported one, else 'en' */
  default?: string;
  /** Language tags, such as `de` and `pt-BR`. The default locale is always supported. */
  supported?: readonly string[];
  /** Gives an error message in the request's locale, or nothing to keep it. */
  translate?: (message: TranslatableMessage, locale: string) => string | undefined;
}
