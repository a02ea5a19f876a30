/** A message to translate: the main message of an error response, or the message of one item in its `errors`. */
export interface TranslatableMessage {
  /**
   * The code of an item in `errors`, such as `required`, or of the response, such as `validation_failed` or
   * `not_found`.
   */
  readonly code: string;
  /** The untranslated text. */
  readonly message: string;
  /** The path of the invalid property. It is absent for the response's main message. */
  readonly property?: string;
  /** The arguments of the class-validator decorator that failed: `[3]` for `@Min(3)`. */
  readonly constraints?: readonly unknown[];
}

/**
 * The module's `locales` option: the languages that the app supports, and how error messages are translated.
 *
 * @example
 * ```ts
 * ApivalkModule.forRoot({
 *   locales: { default: 'en', supported: ['en', 'de'], translate: ({ code }, locale) => messages[locale]?.[code] },
 * });
 * ```
 */
export interface LocaleOptions {
  /** The locale for a request that accepts none of the supported ones. @default the first supported one, else 'en' */
  default?: string;
  /** Language tags, such as `de` and `pt-BR`. The default locale is always supported. */
  supported?: readonly string[];
  /** Translates an error message into the request's locale. Return `undefined` to keep the original. */
  translate?: (message: TranslatableMessage, locale: string) => string | undefined;
}
