import { Controller, Get } from '@nestjs/common';
import { CurrentLocale, RequestError, type TranslatableMessage } from 'nestjs-apivalk';
import { platforms, useServer } from '../support/serve';

@Controller()
class GreetingController {
  @Get('locale') locale(@CurrentLocale() locale: string) {
    return { locale };
  }
  @Get('invalid') invalid() {
    throw RequestError.invalid(
      { property: 'name', message: 'name is required', code: 'required' },
      { property: 'age', message: 'age is odd', code: 'odd' },
    );
  }
}

const controllers = [GreetingController];

function translate({ code, property }: TranslatableMessage, locale: string) {
  const german = { required: `${property} fehlt`, validation_failed: 'Ungültig', not_found: 'Nicht gefunden' };
  return locale === 'de' ? german[code] : undefined;
}

describe.each(platforms)('locales on %s', (platform) => {
  const supported = ['de', 'de-CH', 'pt-BR', 'zh-Hans', 'zh-Hant'];
  const server = useServer(platform, { controllers, options: { locales: { default: 'en', supported, translate } } });
  const unconfigured = useServer(platform, { controllers });

  it.each([
    ['', 'en'],
    ['de', 'de'],
    ['DE-ch', 'de-CH'],
    ['de_CH', 'de-CH'],
    ['de-AT', 'de'],
    ['pt', 'pt-BR'],
    ['pt-PT', 'pt-BR'],
    ['zh-Hant-TW', 'zh-Hant'],
    ['fr', 'en'],
    ['den', 'en'],
    ['en;q=0.1, fr;q=0.9, de-AT ; q=0.8', 'de'],
    ['de-AT, en', 'de'],
    ['de;q=0', 'en'],
    ['de-AT, de;q=0, pt;q=0.1', 'pt-BR'],
    ['de-CH, de;q=0', 'de-CH'],
    ['*', 'en'],
    ['en;q=0, *', 'de'],
    [';;,,q=,de;q=abc,__proto__', 'en'],
  ])('reads "%s" as %s', async (header, locale) => {
    const { body, headers } = await server.get('/locale', { 'accept-language': header });
    expect([body.locale, headers.get('content-language'), headers.get('vary')]).toEqual([
      locale,
      locale,
      'Accept-Language',
    ]);
  });

  it('translates an error and its faults by code, and keeps what has no translation', async () => {
    const { body } = await server.get('/invalid', { 'accept-language': 'de' });
    expect([body.message, ...body.errors.map(({ message }) => message)]).toEqual([
      'Ungültig',
      'name fehlt',
      'age is odd',
    ]);
    expect((await server.get('/invalid')).body.message).toBe('Validation failed');
  });

  it('has a locale where no route matches', async () => {
    const { body, headers } = await server.get('/nowhere', { 'accept-language': 'de' });
    expect([body.message, headers.get('content-language')]).toEqual(['Nicht gefunden', 'de']);
  });

  it('is English, and does not vary, unless configured', async () => {
    const { body, headers } = await unconfigured.get('/locale', { 'accept-language': 'de' });
    expect([body.locale, headers.get('content-language'), headers.get('vary')]).toEqual(['en', 'en', null]);
  });
});
