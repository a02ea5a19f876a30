import { Body, Controller, Get, Patch, Post, Put, Query } from '@nestjs/common';
import { Validation } from 'nestjs-apivalk';

/** A controller that answers with the DTO it was given, and keeps that in `received`. */
export function echo(path: string, Dto: any) {
  @Controller(path)
  class EchoController {
    static received: any;
    @Post() create(@Body() body: unknown) {
      return keep(body);
    }
    @Put() replace(@Body() body: unknown) {
      return keep(body);
    }
    @Patch() @Validation({ mode: 'update' }) update(@Body() body: unknown) {
      return keep(body);
    }
    @Get() read(@Query() query: unknown) {
      return keep(query);
    }
  }
  function keep(value: unknown) {
    EchoController.received = value;
    return JSON.parse(JSON.stringify(value, (_key, item) => (typeof item === 'bigint' ? String(item) : item)));
  }
  for (const key of ['create', 'replace', 'update', 'read']) {
    Reflect.defineMetadata('design:paramtypes', [Dto], EchoController.prototype, key);
  }
  return EchoController;
}

/** A 422's faults as `path code`. */
export function faults({ status, body }: { status: number; body: any }): string[] {
  expect([status, body.message]).toEqual([422, 'Validation failed']);
  return body.errors.map(({ property, code }) => `${property} ${code}`);
}
