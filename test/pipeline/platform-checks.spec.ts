import 'reflect-metadata';

/** Boots an app in a fresh module registry, after `sabotage` has changed a library as a later version might. */
async function boot(sabotage: () => void) {
  let error;
  await jest.isolateModulesAsync(async () => {
    sabotage();
    const { create } = jest.requireActual('../support/serve');
    error = await create('express', {}).then(
      (app) => app.close(),
      (thrown) => thrown.message,
    );
  });
  return error;
}

const replace = (path: string, name: string, value: unknown) =>
  jest.doMock(path, () => ({ ...jest.requireActual(path), [name]: value }));

afterEach(() => {
  for (const path of ['@nestjs/common/constants', '@nestjs/throttler', '@nestjs/swagger', 'class-transformer'])
    jest.dontMock(path);
});

describe('the checks of other libraries at boot', () => {
  test('pass with the installed versions', async () => {
    expect(await boot(() => {})).toBeUndefined();
  });

  test('notice a router that ignores the supplied arguments', async () => {
    const message = await boot(() => {
      const { RouteParamsFactory } = jest.requireActual('@nestjs/core/router/route-params-factory');
      RouteParamsFactory.prototype.exchangeKeyForValue = () => 'as sent';
    });
    expect(message).toMatch(/installed @nestjs\/core works differently.*validated values would not reach/);
  });

  test('notice a class-transformer whose decorators write elsewhere', async () => {
    const message = await boot(() => replace('class-transformer', 'Exclude', () => () => {}));
    expect(message).toMatch(/second copy of it, so @Exclude, @Transform and @Type would be ignored/);
  });

  test.each([
    ['@nestjs/throttler', 'Throttle'],
    ['@nestjs/swagger', 'ApiProperty'],
  ])('notice that %s records %s in another way', async (library, decorator) => {
    const message = await boot(() => replace(library, decorator, () => () => {}));
    expect(message).toContain(`the installed ${library} works differently`);
  });
});
