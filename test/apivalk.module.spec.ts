import { Controller, Get, Injectable, Module } from '@nestjs/common';
import { ApivalkModule, CurrentLocale } from 'nestjs-apivalk';
import { useApps } from './auth/fixtures';
import { platforms, useServer } from './support/serve';

@Controller()
class PlainController {
  @Get('ping') ping() {
    return { pong: true };
  }

  @Get('locale') locale(@CurrentLocale() locale: string) {
    return locale;
  }
}

describe.each(platforms)('ApivalkModule on %s', (platform) => {
  const server = useServer(platform, { controllers: [PlainController] });

  it('serves a route that has none of our decorators', async () => {
    expect((await server.get('/ping')).body).toEqual({ pong: true });
  });
});

describe('ApivalkModule.forRootAsync', () => {
  const start = useApps();

  @Injectable()
  class Config {
    locale = 'nb';
  }
  @Injectable()
  class Options {
    constructor(private readonly config: Config) {}
    async createApivalkOptions() {
      return { locales: { default: this.config.locale, supported: [this.config.locale] } };
    }
  }
  @Module({ providers: [Config, Options], exports: [Config, Options] })
  class ConfigModule {}

  it.each([
    { useClass: Options },
    { useExisting: Options },
    { useFactory: (options) => options.createApivalkOptions(), inject: [Options] },
  ])('takes its options from %p', async (source) => {
    const apivalk = ApivalkModule.forRootAsync({ imports: [ConfigModule], ...source });
    const { get } = await start({ apivalk, controllers: [PlainController] });
    expect((await get('/locale')).text).toBe('nb');
  });

  it('refuses to go without them', () => {
    expect(() => ApivalkModule.forRootAsync({} as never)).toThrow('useFactory, useClass or useExisting');
  });
});
