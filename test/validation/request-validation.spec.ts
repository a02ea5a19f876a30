import {
  Body,
  Controller,
  ForbiddenException,
  Get,
  Param,
  Post,
  Query,
  Req,
  UploadedFile,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { ApiProperty, DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import {
  IsArray,
  IsBoolean,
  IsEmail,
  IsInt,
  IsOptional,
  IsString,
  Min,
  ValidateBy,
  ValidateNested,
} from 'class-validator';
import { ApiField, List, Validation } from 'nestjs-apivalk';
import { platforms, useServer } from '../support/serve';
import { echo, faults } from './echo';

class Buyer {
  @IsEmail() email!: string;
}
class Item {
  @IsString() sku!: string;
  @IsInt() @Min(1) quantity!: number;
}
class Order {
  @ValidateNested() @Type(() => Buyer) customer!: Buyer;
  @IsArray() @ValidateNested({ each: true }) @Type(() => Item) items!: Item[];
  @IsOptional() @IsString() note?: string;
}
class Flags {
  @IsOptional() @IsBoolean() dry?: boolean;
  @IsInt() copies: number = 1;
  @IsOptional() @IsInt({ each: true }) ids?: number[];
  @IsOptional() @IsString() tag?: string;
  @IsOptional() @ValidateNested() @Type(() => Item) like?: Item;
}
class Shop {
  @IsInt() shop!: number;
}
class Slow {
  @ValidateBy({
    name: 'isFree',
    validator: { validate: (name) => new Promise((done) => setTimeout(done, 5, name !== 'taken')) },
  })
  name!: string;
}
class Bare {
  anything?: unknown;
}
class Upload {
  @ApiProperty({ type: 'string', format: 'binary' }) file: any;
  @IsInt() copies!: number;
  @ValidateNested() @Type(() => Buyer) customer!: Buyer;
}

class Row {
  @ApiField({ id: true }) id!: number;
}

@Controller()
class ShopController {
  @Post('shops/:shop') all(@Body() order: Order, @Query() flags: Flags, @Param() path: Shop) {
    return { order, flags, path, typed: order instanceof Order && order.items[0] instanceof Item };
  }
  @Post('beside') beside(
    @Req() request: any,
    @Query('x') x: string,
    @Query() flags: Flags,
    @Query() shop: Shop,
    @Body('customer') buyer: Buyer,
  ) {
    return { x, flags, shop, buyer, body: request.body, query: { ...request.query } };
  }
  @Post('paged') paged(@Body() slow: Slow, @List(Row) query: any) {
    return { slow, list: typeof query.where };
  }
  @Post('bare') bare(@Body() body: Bare) {
    return body;
  }
  @Post('off') @Validation(false) off(@Body() body: Order) {
    return body;
  }
  @Post('strict') @Validation({ forbidNonWhitelisted: true }) strict(@Body() _body: Order, @Query() _flags: Flags) {}
  @Post('guarded') @UseGuards({ canActivate: () => Promise.reject(new ForbiddenException()) }) guarded(
    @Body() _body: Order,
  ) {}
  @Get('loaded/:id') loaded(
    @Param('id', { transform: (id) => ({ id }) }) buyer: Buyer,
    @Query('by', { transform: (by) => by }) by: Buyer,
  ) {
    return { buyer, by };
  }
}

const order = { customer: { email: 'a@example.com' }, items: [{ sku: '<b>Ü&</b>', quantity: 2 }] };
const FORM = { 'content-type': 'application/x-www-form-urlencoded' };

describe.each(platforms)('validating requests on %s', (platform) => {
  const server = useServer(platform, { controllers: [ShopController, echo('orders', Order), echo('flags', Flags)] });
  const post = (body: unknown, headers?: Record<string, string>) => server.send('POST', '/orders', body, headers);

  it('gives typed instances without unknown keys, and text as it was sent', async () => {
    const sent = { ...order, admin: true, customer: { ...order.customer, admin: true } };
    const { body } = await server.send('POST', '/shops/7?dry=false&utm=x', sent);
    expect(body).toEqual({ order, flags: { dry: false, copies: 1 }, path: { shop: 7 }, typed: true });
  });

  it('lists the faults of body, query and path in one answer', async () => {
    const response = await server.send('POST', '/shops/x?copies=many', {
      customer: { email: 'x' },
      items: [order.items[0], { quantity: 1.5 }],
    });
    expect(response.body.errors).toEqual([
      { property: 'customer.email', message: 'email must be an email', code: 'is_email' },
      { property: 'items.1.sku', message: 'sku is required', code: 'required' },
      { property: 'items.1.quantity', message: 'quantity must be an integer', code: 'invalid_type' },
      { property: 'copies', message: 'copies must be an integer', code: 'invalid_type' },
      { property: 'shop', message: 'shop must be an integer', code: 'invalid_type' },
    ]);
  });

  it('adds the faults of list parameters, even behind a slow validator', async () => {
    expect(faults(await server.send('POST', '/paged?page=x', { name: 'taken' }))).toEqual([
      'name is_free',
      'page invalid_type',
    ]);
    expect(faults(await server.send('POST', '/paged?page=x', {}))).toEqual(['name required', 'page invalid_type']);
    expect((await server.send('POST', '/paged', { name: 'a' })).body).toEqual({
      slow: { name: 'a' },
      list: 'function',
    });
  });

  it('keeps concurrent requests apart', async () => {
    const names = Array.from({ length: 20 }, (_, index) => `name ${index}`);
    const answers = await Promise.all(names.map((name) => server.send('POST', '/paged', { name })));
    expect(answers.map(({ body }) => body.slow.name)).toEqual(names);
  });

  it.each([
    [{ customer: undefined }, 'customer required'],
    [{ customer: [] }, 'customer invalid_type'],
    [{ customer: [order.customer] }, 'customer invalid_type'],
    [{ customer: JSON.stringify(order.customer) }, 'customer invalid_type'],
    [{ customer: null }, 'customer not_nullable'],
    [{ items: order.items[0] }, 'items invalid_type'],
    [{ items: [null] }, 'items.0 invalid_type'],
    [{ items: [[]] }, 'items.0 invalid_type'],
    [{ items: [{ sku: 'a', quantity: '2' }] }, 'items.0.quantity invalid_type'],
    [{ items: [{ sku: 'a', quantity: 0 }] }, 'items.0.quantity min'],
    [{ items: [{ sku: 'a', quantity: 2 ** 53 }] }, 'items.0.quantity out_of_range'],
    [{ note: 5 }, 'note invalid_type'],
    [{ note: { toString: 1, constructor: 1 } }, 'note invalid_type'],
    [{ note: 'a\0' }, 'note invalid_encoding'],
  ])('refuses %j', async (change, fault) => {
    expect(faults(await post({ ...order, ...change }))).toEqual([fault]);
  });

  it.each([undefined, ''])('reads the body %j as one without fields', async (body) => {
    expect(faults(await post(body))).toEqual(['customer required', 'items required']);
  });

  it('refuses an array for an object', async () => {
    expect(faults(await post([order]))).toEqual(['body invalid_type']);
  });

  it.each(['text/plain', 'application/xml'])('answers %s with a 415 that names it', async (type) => {
    const { status, body } = await post(JSON.stringify(order), { 'content-type': type });
    expect([status, body.message]).toEqual([415, expect.stringContaining(`"${type}"`)]);
  });

  it('tells a client that labels JSON as a form', async () => {
    const { status, body } = await post(JSON.stringify(order), FORM);
    expect([status, body.message]).toEqual([415, expect.stringContaining('labelled as a form')]);
  });

  it('allows 32 levels and no more', async () => {
    const nested = (levels: number) =>
      `${JSON.stringify(order).slice(0, -1)},"x":${'['.repeat(levels - 1)}${']'.repeat(levels - 1)}}`;
    expect((await post(nested(32))).status).toBe(201);
    for (const levels of [33, 40_000]) expect(faults(await post(nested(levels)))).toEqual(['body limit_exceeded']);
  });

  it('lists the first 50 of many faults', async () => {
    expect(faults(await post({ ...order, items: Array(20_000).fill({}) }))).toHaveLength(50);
  });

  it('casts a nested form', async () => {
    const { body } = await post('customer[email]=a%40example.com&items[0][sku]=007&items[0][quantity]=2&note=', FORM);
    expect(body).toEqual({ ...order, items: [{ sku: '007', quantity: 2 }], note: '' });
  });

  it.each([
    ['dry=false', { dry: false }],
    ['dry=ON&copies=%203', { dry: true, copies: 3 }],
    ['dry=&copies=&tag=', {}],
    ['ids=1', { ids: [1] }],
    ['ids=1&ids=2', { ids: [1, 2] }],
    ['ids[]=1&ids[]=2', { ids: [1, 2] }],
    ['tag=Z%C3%BC+1&other=%FF', { tag: 'Zü 1' }],
    ['like[sku]=a&like[quantity]=2', { like: { sku: 'a', quantity: 2 } }],
    ['__proto__[dry]=true', {}],
  ])('casts ?%s', async (query, flags) => {
    expect((await server.get(`/flags?${query}`)).body).toEqual({ copies: 1, ...flags });
  });

  it.each([
    ['dry=maybe', 'dry invalid_type'],
    ['copies=1&copies=2', 'copies invalid_type'],
    ['copies=0x10', 'copies invalid_type'],
    ['tag[a]=1', 'tag invalid_type'],
    ['tag=%FF', 'tag invalid_encoding'],
    ['ids=1&ids=x', 'ids.1 invalid_type'],
    ['ids[99999999]=1', 'ids invalid_type'],
  ])('refuses ?%s', async (query, fault) => {
    expect(faults(await server.get(`/flags?${query}`))).toEqual([fault]);
  });

  it('leaves the request, and the other parameters, as they were', async () => {
    const sent = { customer: { ...order.customer, admin: true } };
    expect((await server.send('POST', '/beside?x=1&shop=2', sent)).body).toEqual({
      x: '1',
      flags: { copies: 1 },
      shop: { shop: 2 },
      buyer: order.customer,
      body: sent,
      query: { x: '1', shop: '2' },
    });
    expect(faults(await server.send('POST', '/beside?shop=2', {}))).toEqual(['customer.email required']);
  });

  it.each(['/bare', '/off'])('passes the body of %s untouched', async (path) => {
    expect((await server.send('POST', path, { a: 1 })).body).toEqual({ a: 1 });
  });

  it('leaves a parameter to the pipe that makes its class', async () => {
    expect((await server.get('/loaded/7?by=me')).body).toEqual({ buyer: { id: '7' }, by: 'me' });
  });

  it('refuses unknown keys of a body when asked to', async () => {
    const response = await server.send('POST', '/strict?utm=x', {
      ...order,
      a: 1,
      customer: { ...order.customer, b: 1 },
    });
    expect(faults(response)).toEqual(['customer.b unknown_field', 'a unknown_field']);
  });

  it('runs after guards', async () => {
    expect((await server.send('POST', '/guarded', {})).status).toBe(403);
  });

  it('shows Swagger the declared parameters and no others', () => {
    const { post: operation } = SwaggerModule.createDocument(server.app, new DocumentBuilder().build()).paths[
      '/beside'
    ];
    expect(operation!.parameters!.map(({ name }: any) => name).sort()).toEqual([
      'copies',
      'dry',
      'ids',
      'like[quantity]',
      'like[sku]',
      'shop',
      'tag',
      'x',
    ]);
  });
});

describe('an upload', () => {
  @Controller()
  class UploadController {
    @Post('upload') @UseInterceptors(FileInterceptor('file')) upload(
      @UploadedFile() file: any,
      @Body() fields: Upload,
    ) {
      return { bytes: [...file.buffer], fields };
    }
  }
  const server = useServer('express', { controllers: [UploadController] });

  function upload(copies: string) {
    const form = new FormData();
    form.set('file', new Blob([new Uint8Array([0xff, 0xfe, 0])]));
    form.set('copies', copies);
    form.set('customer', JSON.stringify(order.customer));
    return server.send('POST', '/upload', form);
  }

  it('keeps its file untouched, and has its fields cast and checked', async () => {
    expect((await upload('2')).body).toEqual({
      bytes: [0xff, 0xfe, 0],
      fields: { copies: 2, customer: order.customer },
    });
    expect(faults(await upload('two'))).toEqual(['copies invalid_type']);
  });
});
