import { Body, Controller, Get, Post, Query, StandardSchemaValidationPipe } from '@nestjs/common';
import { useApps } from '../resource/fixtures';
import { platforms } from '../support/serve';

const refusing = (...issues) => ({
  '~standard': { version: 1 as const, vendor: 'test', validate: () => ({ issues }) },
});

@Controller()
class OrdersController {
  @Post() create(
    @Body({
      schema: refusing({ message: 'Too small: 1', path: ['lines', 2, { key: 'quantity' }] }, { message: 'Empty' }),
    })
    _order: unknown,
  ) {}

  @Get() find(@Query('page', { schema: refusing({ message: 'No number' }) }) _page: unknown) {}
}

describe.each(platforms)('Standard Schema errors on %s', (platform) => {
  const start = useApps(platform);

  test('name each property', async () => {
    const configure = (app) => app.useGlobalPipes(new StandardSchemaValidationPipe());
    const { get, send } = await start(OrdersController, { configure });
    expect((await send('POST', '/', {})).body.errors).toMatchObject([
      { property: 'lines.2.quantity', message: 'Too small: 1' },
      { property: 'body', message: 'Empty' },
    ]);
    expect((await get('/?page=x')).body.errors).toMatchObject([{ property: 'page', message: 'No number' }]);
  });
});
