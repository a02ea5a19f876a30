import { BadRequestException, Controller, Get, Post } from '@nestjs/common';
import { ApiField, fromArray, List, ListQuery, RateLimit, RequestError, RowScope } from 'nestjs-apivalk';
import { platforms, useServer } from '../support/serve';

const ttl = 60_000;

@RowScope(({ identity }) => ({ id: identity?.id }))
class OwnDto {
  @ApiField() id!: string;
}

@Controller()
class EarlyController {
  @Post('notes/:id') @RateLimit({ limit: 3, ttl }) note() {}
  @Post('reset') @RateLimit({ limit: 1, ttl, by: ({ request }: any) => request.body.email }) reset() {}
  @Post('refuse') @RateLimit({ limit: 3, ttl }) refuse() {
    throw new BadRequestException();
  }
  @Get('own') own(@List(OwnDto) query: ListQuery<OwnDto>) {
    return fromArray([]).list(query);
  }
}

const unavailable = {
  name: 'remote',
  securityScheme: { type: 'apiKey', in: 'header', name: 'x-key' } as const,
  authenticate({ headers }) {
    if (headers['x-key']) throw new RequestError(503, 'The keys cannot be checked');
    return null;
  },
};

describe.each(platforms.flatMap((platform) => [[platform, 'all'] as const, [platform, 'annotated'] as const]))(
  'on %s, applied to %s',
  (platform, appliesTo) => {
    const server = useServer(platform, {
      controllers: [EarlyController],
      options: { appliesTo, bodyLimit: 100, auth: { authenticators: [unavailable] } },
    });
    const outcome = async (path: string, body: string) => {
      const { status, headers } = await server.send('POST', path, body);
      return [status, headers.get('x-ratelimit-remaining')];
    };

    it('counts a body that cannot be read, and sends the headers with its error', async () => {
      expect(await outcome('/notes/1', '{"a":')).toEqual([400, '2']);
      expect(await outcome('/notes/2', `["${'x'.repeat(200)}"]`)).toEqual([413, '1']);
      expect(await outcome('/notes/3', '{}')).toEqual([201, '0']);
      expect(await outcome('/notes/4', '{"a":')).toEqual([429, '0']);
    });

    it("counts a handler's own 400 once", async () => {
      expect(await outcome('/refuse', '{}')).toEqual([400, '2']);
    });

    it("does not call a limit's function without a body", async () => {
      expect(await outcome('/reset', '{"a":')).toEqual([400, null]);
    });

    it("answers 503, not a row scope's 401, when a credential could not be checked", async () => {
      expect([(await server.get('/own')).status, (await server.get('/own', { 'x-key': 'k' })).status]).toEqual([
        401, 503,
      ]);
    });
  },
);
