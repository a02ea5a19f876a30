import {
  Controller,
  Delete,
  Get,
  HttpCode,
  Post,
  Query,
  Res,
  Sse,
  StreamableFile,
  UseInterceptors,
} from '@nestjs/common';
import { Type } from 'class-transformer';
import { IsString } from 'class-validator';
import { ApiField, Returns } from 'nestjs-apivalk';
import { map, of } from 'rxjs';
import { create, platforms, useServer } from '../support/serve';

class Key {
  @ApiField() label!: string;
  @ApiField({ writeOnly: true }) token!: string;
}
class User {
  @ApiField() name!: string;
  @ApiField({ modes: ['view'] }) bio!: string;
  @ApiField({ writeOnly: true }) password!: string;
  @ApiField({ hidden: true }) tenant!: string;
  @ApiField() @Type(() => Key) keys!: Key[];
}
class Ticket {
  @ApiField() ticket!: number;
}

const row = {
  name: 'Ann',
  bio: 'Hi',
  password: 'p',
  tenant: 't',
  hash: 'h',
  ticket: 7,
  keys: [{ label: 'a', token: 't', salt: 's' }],
};
const listed = { name: 'Ann', keys: [{ label: 'a' }] };
const viewed = { ...listed, bio: 'Hi' };
const envelope = { intercept: (_context, next) => next.handle().pipe(map((data) => ({ data }))) };

@Controller()
class UsersController {
  @Get('one') @Returns(User) async one() {
    return row;
  }
  @Get('many') @Returns([User]) many() {
    return of([row]);
  }
  @Get('wrapped') @UseInterceptors(envelope) @Returns(User) wrapped() {
    return row;
  }
  @Post('either')
  @Returns(Ticket, { status: 202, description: 'Queued' })
  @Returns(User)
  either(@Query('status') status: string, @Res({ passthrough: true }) response: any) {
    if (status) response.status(Number(status));
    return row;
  }
  @Post('coded') @HttpCode(200) @Returns(Ticket) coded() {
    return row;
  }
  @Delete('none') @Returns(null) none() {
    return row;
  }
  @Get('file') @Returns(User) file() {
    return new StreamableFile(Buffer.from('bytes'));
  }
  @Sse('events') @Returns(Ticket) events() {
    return of({ id: 'a', data: row });
  }
  @Get('mismatch') @Returns(User) mismatch() {
    return [row];
  }
}

describe.each(platforms)('@Returns on %s', (platform) => {
  const server = useServer(platform, { controllers: [UsersController] });

  it.each([
    ['GET', '/one', 200, viewed],
    ['GET', '/many', 200, [listed]],
    ['GET', '/wrapped', 200, { data: viewed }],
    ['POST', '/either', 202, { ticket: 7 }],
    ['POST', '/either?status=201', 201, viewed],
    ['POST', '/either?status=200', 200, { ticket: 7 }],
    ['POST', '/coded', 200, { ticket: 7 }],
    ['DELETE', '/none', 200, undefined],
    ['GET', '/mismatch', 500, { status: 'error', message: 'Internal server error' }],
  ])('%s %s sends only what is declared', async (method, path, status, body) => {
    const response = await server.send(method, path);
    expect([response.status, response.body]).toEqual([status, body]);
  });

  it('passes a file, and shapes the data of an event', async () => {
    expect((await server.get('/file')).text).toBe('bytes');
    expect((await server.get('/events')).text).toContain('id: a\ndata: {"ticket":7}\n');
  });
});

describe('a mistake in @Returns', () => {
  class Empty {}
  class Leaky {
    @ApiField() name!: string;
    @IsString() password!: string;
  }

  it.each([
    ['got no class', () => [Returns(undefined as any)]],
    ['has the status 20', () => [Returns(User, { status: 20 })]],
    ['Empty, which has no fields', () => [Returns(Empty)]],
    ['Leaky.password', () => [Returns(Leaky)]],
    ['have one status', () => [Returns(User), Returns(Ticket)]],
    ['@HttpCode(200)', () => [HttpCode(200), Returns(User, { status: 202 })]],
  ])('stops the boot: %s', async (message, decorators) => {
    async function boot() {
      @Controller()
      class Mistaken {
        @Get() get() {}
      }
      const descriptor = Object.getOwnPropertyDescriptor(Mistaken.prototype, 'get')!;
      for (const decorate of decorators()) decorate(Mistaken.prototype, 'get', descriptor);
      await create('express', { controllers: [Mistaken] });
    }
    await expect(boot()).rejects.toThrow(message);
  });
});
