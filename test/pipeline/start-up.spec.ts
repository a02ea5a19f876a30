import { Body, Controller, Get, Injectable, Post, UseGuards, UseInterceptors } from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { Throttle, ThrottlerGuard, ThrottlerModule } from '@nestjs/throttler';
import { Expose } from 'class-transformer';
import { ApiField, ApiRelation, fromArray, List, Returns, RowScope } from 'nestjs-apivalk';
import { captureLog } from '../auth/fixtures';
import { BookDto, resource, useApps } from '../resource/fixtures';
import type { Setup } from '../support/serve';

const start = useApps('express');

async function logOf(controller, setup: Setup = {}) {
  const { lines, application } = captureLog();
  await start(controller, { ...setup, application });
  return lines;
}

describe('@Throttle', () => {
  function throttled(guard: ClassDecorator = () => {}) {
    @Controller()
    @guard
    class LoginController {
      @Post() @Throttle({ default: { limit: 1, ttl: 60_000 } }) login() {}
      @Get() other() {}
    }
    return LoginController;
  }

  test('gets a warning where no guard reads it', async () => {
    expect(await logOf(throttled())).toEqual([
      expect.stringMatching(/@Throttle on LoginController.login limits nothing/),
    ]);
  });

  test('gets none under a ThrottlerGuard', async () => {
    const imports = [ThrottlerModule.forRoot([{ limit: 10, ttl: 60_000 }])];
    expect(await logOf(throttled(UseGuards(ThrottlerGuard)), { imports })).toEqual([]);
  });
});

describe('CacheInterceptor', () => {
  // The package check runs the real one. It is known by its name and its `trackBy`.
  @Injectable()
  class CacheInterceptor {
    trackBy() {}
    intercept(_context, next) {
      return next.handle();
    }
  }
  @Injectable()
  class Inheriting extends CacheInterceptor {}
  @Injectable()
  class ByCaller extends CacheInterceptor {
    override trackBy() {}
  }

  @RowScope(({ identity }) => ({ owner: identity?.id }))
  class NoteDto {
    @ApiField() id!: number;
    @ApiField() owner!: string;
  }
  class FolderDto {
    @ApiField() id!: number;
    @ApiRelation(() => [NoteDto]) notes?: NoteDto[];
  }

  function cached(dto, interceptor) {
    @Controller()
    @UseInterceptors(interceptor)
    class NotesController {
      @Get() list(@List(dto) _query) {}
      @Post() @Returns(dto) create() {}
    }
    return NotesController;
  }

  test.each([
    ['scoped rows', NoteDto, CacheInterceptor],
    ['scoped related rows', FolderDto, CacheInterceptor],
    ['a subclass that keeps the key', NoteDto, Inheriting],
  ])('gets a warning for %s', async (_name, dto, interceptor) => {
    expect(await logOf(cached(dto, interceptor))).toEqual([
      expect.stringMatching(/NotesController.list is cached by its URL, but its rows of NoteDto depend on the caller/),
    ]);
  });

  test('gets a warning as a global interceptor over a resource', async () => {
    const providers = [{ provide: APP_INTERCEPTOR, useClass: CacheInterceptor }];
    const lines = await logOf(resource(NoteDto, fromArray([]), { operations: ['list', 'view'] }), { providers });
    expect(lines).toEqual([expect.stringContaining('.list is cached'), expect.stringContaining('.view is cached')]);
  });

  test.each([
    ['rows that are the same for all', BookDto, CacheInterceptor],
    ['a key of its own', NoteDto, ByCaller],
  ])('gets none for %s', async (_name, dto, interceptor) => {
    expect(await logOf(cached(dto, interceptor))).toEqual([]);
  });
});

test('a field with @Expose({ groups }) gets one warning, however many routes send its DTO', async () => {
  class UserDto {
    @ApiField() id!: number;
    @ApiField() @Expose({ groups: ['admin'] }) email!: string;
  }
  const lines = await logOf(resource(UserDto, fromArray([]), { operations: ['list', 'view'] }));
  expect(lines).toEqual([expect.stringContaining('UserDto.email has @Expose({ groups })')]);
});

test('a body whose type the compiler did not record gets a warning', async () => {
  @Controller()
  class UntypedController {
    @Post() create(@Body() _book: BookDto) {}
  }
  Reflect.deleteMetadata('design:paramtypes', UntypedController.prototype, 'create');
  expect(await logOf(UntypedController)).toEqual([
    expect.stringMatching(/UntypedController.create.*emitDecoratorMetadata/),
  ]);
});
