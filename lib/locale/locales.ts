import { Inject, Injectable } from '@nestjs/common';
import { appendHeader, setHeader, type PlatformRequest, type PlatformResponse } from '../http/request-response';
import { APIVALK_OPTIONS } from '../options/options.token';
import { DeclarationError } from '../query/errors/errors';
import { chooseLocale } from './choose-locale';
import type { LocaleOptions, TranslatableMessage } from './locale.options';

const LANGUAGE_TAG = /^[a-z]{1,8}(-[a-z\d]{1,8})*$/i;
const REMEMBERED_HEADERS = 500;
const LONGEST_REMEMBERED_HEADER = 200;

@Injectable()
export class Locales {
  /** The default comes first. */
  readonly supported: readonly string[];
  private readonly translator: LocaleOptions['translate'];
  private readonly chosen = new Map<string, string>();

  constructor(@Inject(APIVALK_OPTIONS) { locales = {} }: { locales?: LocaleOptions }) {
    const { supported = [], default: fallback = supported[0] ?? 'en', translate } = locales;
    this.supported = [...new Set([fallback, ...supported])];
    this.translator = translate;
    for (const locale of this.supported) {
      if (LANGUAGE_TAG.test(locale)) continue;
      const problem = `the locale "${locale}" is not a language tag`;
      throw new DeclarationError('ApivalkModule', problem, "Write it as 'de' or 'de-AT'");
    }
  }

  /** Chooses the request's locale, and sets the response's `Content-Language` and `Vary` headers. */
  negotiate(request: PlatformRequest, response: PlatformResponse): string {
    let locale = this.supported[0]!;
    if (this.supported.length > 1) {
      const header = request.headers['accept-language'];
      if (header) locale = this.chosen.get(header) ?? this.choose(header);
      appendHeader(response, 'Vary', 'Accept-Language');
    }
    setHeader(response, 'Content-Language', locale);
    return locale;
  }

  translate(message: TranslatableMessage, locale: string): string {
    return this.translator?.(message, locale) ?? message.message;
  }

  private choose(header: string): string {
    const locale = chooseLocale(header, this.supported);
    if (this.chosen.size >= REMEMBERED_HEADERS) this.chosen.clear();
    if (header.length <= LONGEST_REMEMBERED_HEADER) this.chosen.set(header, locale);
    return locale;
  }
}
