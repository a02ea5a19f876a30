import { Controller, Get } from '@nestjs/common';
import { platforms, useServer } from './support/serve';

@Controller()
class PlainController {
  @Get('ping') ping() {
    return { pong: true };
  }
}

describe.each(platforms)('ApivalkModule on %s', (platform) => {
  const server = useServer(platform, { controllers: [PlainController] });

  it('serves a route that has none of our decorators', async () => {
    expect((await server.get('/ping')).body).toEqual({ pong: true });
  });
});
