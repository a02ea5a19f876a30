import { Body, Controller, Get, Param, Patch, Post, Put, Query, ValidationPipe } from '@nestjs/common';
import {
  ApiBody,
  ApiExtraModels,
  ApiOkResponse,
  ApiOperation,
  ApiProperty,
  ApiQuery,
  ApiResponse,
  ApiSchema,
  getSchemaPath,
  SwaggerModule,
} from '@nestjs/swagger';
import { Expose, Type } from 'class-transformer';
import {
  ArrayMaxSize,
  IsEmail,
  IsIn,
  IsInt,
  IsNumber,
  IsOptional,
  IsPositive,
  IsString,
  IsUUID,
  Length,
  Matches,
  Max,
  MaxLength,
  Min,
  ValidateIf,
  ValidateNested,
} from 'class-validator';
import { ApiField, createOpenApiDocument, List, ListQuery, Returns, Validation } from 'nestjs-apivalk';
import { create, useServer } from '../support/serve';
import {
  config,
  expectDocumented,
  faultsOf,
  fullDocument,
  jsonOf,
  parametersOf,
  plainDocument,
  ref,
} from './documents';
import { AnimalDto, animals, AnimalsController } from './shelter';

class LineDto {
  @IsInt() @Min(1) @IsPositive() @Max(9) quantity!: number;
  @IsNumber() @IsPositive() price!: number;
}

class OrderDto {
  @IsEmail() @Expose({ name: 'e_mail' }) email!: string;
  @Length(2, 5) @Matches(/^[A-Z]+$/) code!: string;
  @IsOptional() @Matches(/^x/i) note?: string;
  @IsOptional() @IsIn(['post', 'van']) delivery?: string;
  @IsString({ each: true }) @MaxLength(3, { each: true }) @ArrayMaxSize(2) tags: string[] = [];
  @ValidateIf((order) => order.delivery === 'van') @IsString() street!: string;
  @ValidateNested({ each: true }) @Type(() => LineDto) lines!: LineDto[];
}

class RangeDto {
  @IsInt() from!: number;
}

class SearchDto {
  @ApiProperty({ description: 'Words' }) @MaxLength(9) q!: string;
  @IsInt() @Min(1) size: number = 10;
  @IsOptional() @ValidateNested() @Type(() => RangeDto) range?: RangeDto;
  @ApiProperty() @ApiField({ hidden: true }) secret!: string;
}

class PathDto {
  @IsUUID() id!: string;
}

@Controller()
class Orders {
  @Post('orders') @Returns(null, { status: 204 }) order(@Body() _order: OrderDto) {}
  @Put('orders') replaceOrder(@Body('order') _order: OrderDto) {}
  @Get('orders/:id') search(@Param() _path: PathDto, @Query() _query: SearchDto) {}
  @Post('pets') @Returns(AnimalDto, { description: 'Admitted' }) admit(@Body() _animal: AnimalDto) {
    return animals[1];
  }
  @Patch('pets') @Validation({ mode: 'update' }) @Returns([AnimalDto]) change(@Body() _animal: AnimalDto) {
    return animals;
  }
}

const orders = { controllers: [Orders] };

describe('validated input', () => {
  let document: any;
  let schemas: any;
  beforeAll(async () => {
    document = await plainDocument(orders);
    schemas = document.components.schemas;
  });

  it('has its types and constraints without @ApiProperty', () => {
    expect(document.paths['/orders'].post.requestBody).toEqual({
      required: true,
      content: { 'application/json': { schema: ref('OrderDto') } },
    });
    expect(schemas.OrderDto).toEqual({
      type: 'object',
      required: ['e_mail', 'code', 'lines'],
      properties: {
        e_mail: { type: 'string', format: 'email' },
        code: { type: 'string', minLength: 2, maxLength: 5, pattern: '^[A-Z]+$' },
        note: { type: 'string', nullable: true },
        delivery: { type: 'string', nullable: true, enum: ['post', 'van', null] },
        tags: { type: 'array', items: { type: 'string', maxLength: 3 }, maxItems: 2, default: [] },
        street: { type: 'string' },
        lines: { type: 'array', items: ref('LineDto') },
      },
    });
    expect(schemas.LineDto.properties).toEqual({
      quantity: { type: 'integer', minimum: 1, maximum: 9 },
      price: { type: 'number', minimum: 0, exclusiveMinimum: true },
    });
  });

  it('shares one schema between modes that take the same, and wraps a keyed body', () => {
    expect(jsonOf(document.paths['/orders'].put.requestBody)).toEqual({
      type: 'object',
      properties: { order: ref('OrderDto') },
      required: ['order'],
    });
  });

  it('has a schema for each mode that differs', () => {
    const namesOf = (name: string) =>
      Object.keys(schemas[name].properties).filter((key) => /^(id|story|door_pin|chip_code|shelter)$/.test(key));
    expect(namesOf('AnimalDto')).toEqual(['id', 'story', 'shelter']);
    expect(namesOf('AnimalDtoItem')).toEqual(['id', 'shelter']);
    expect(namesOf('AnimalDtoCreate')).toEqual(['id', 'story', 'door_pin']);
    expect(namesOf('AnimalDtoUpdate')).toEqual(['door_pin']);
    expect(schemas.AnimalDtoUpdate.required).toBeUndefined();
    expect(document.paths['/pets'].post.responses[201].description).toBe('Admitted');
  });

  it('lists the fields of a query and a path as parameters', () => {
    expect(document.paths['/orders/{id}'].get.parameters).toEqual([
      { name: 'id', in: 'path', required: true, schema: { type: 'string', format: 'uuid' } },
      { name: 'q', in: 'query', required: true, description: 'Words', schema: { type: 'string', maxLength: 9 } },
      { name: 'size', in: 'query', required: false, schema: { type: 'integer', minimum: 1, default: 10 } },
      { name: 'range[from]', in: 'query', required: false, schema: { type: 'integer' } },
    ]);
  });

  it('follows the options of a ValidationPipe that main.ts adds', async () => {
    const pipe = new ValidationPipe({ whitelist: true, forbidNonWhitelisted: true, skipMissingProperties: true });
    const { LineDto } = (await plainDocument({ ...orders, configure: (app) => app.useGlobalPipes(pipe) })).components
      .schemas;
    expect([LineDto.additionalProperties, LineDto.required]).toEqual([false, undefined]);
  });

  it('uses the keywords of OpenAPI 3.1 there', async () => {
    const recent = await fullDocument(orders, '3.1.0');
    const { LineDto, OrderDto, AnimalDto } = recent.components.schemas;
    expect(LineDto.properties.price).toEqual({ type: 'number', exclusiveMinimum: 0 });
    expect(OrderDto.properties.note).toEqual({ type: ['string', 'null'] });
    expect(AnimalDto.properties.shelter).toEqual({ anyOf: [ref('ShelterDto'), { type: 'null' }] });
  });
});

describe('the document and the server', () => {
  const server = useServer('express', { ...orders, configure: (app) => SwaggerModule.createDocument(app, config()) });
  const order = { e_mail: 'a@example.com', code: 'AB', lines: [{ quantity: 1, price: 0.5 }] };

  it.each([
    [{}, 204],
    [{ note: 'Xy', delivery: null }, 204],
    [{ code: 'ab' }, 422],
    [{ e_mail: undefined }, 422],
    [{ tags: ['long'] }, 422],
    [{ lines: [{ quantity: 1, price: 0 }] }, 422],
  ])('agree on an order with %j', async (change, status) => {
    const document = createOpenApiDocument(server.app, config('3.1.0'));
    const body = JSON.parse(JSON.stringify({ ...order, ...change }));
    const answer = await server.send('POST', '/orders', body);
    expect([answer.status, faultsOf(document, ref('OrderDto'), body).length === 0]).toEqual([status, status === 204]);
    expectDocumented(document, document.paths['/orders']!.post, answer);
  });

  it('agree on declared responses and unreadable bodies', async () => {
    const document = createOpenApiDocument(server.app, config('3.1.0'));
    const { post, patch } = document.paths['/pets']!;
    const answers = [
      await server.send('POST', '/pets', animals[0]),
      await server.send('POST', '/pets', '{'),
      await server.send('PATCH', '/pets', {}),
    ];
    expect(answers.map(({ status }) => status)).toEqual([201, 400, 200]);
    answers.forEach((answer, at) => expectDocumented(document, at < 2 ? post : patch, answer));
  });

  it('still validates a query after a document was made', async () => {
    expect((await server.get('/orders/1?q=a')).status).toBe(422);
  });
});

describe("the user's own Swagger decorators", () => {
  class Refusal {
    @ApiProperty() reason!: string;
  }
  class ApiError {
    @ApiProperty() mine!: boolean;
  }

  @ApiSchema({ name: 'Parcel', description: 'A box' })
  @ApiExtraModels(Refusal)
  class ParcelDto {
    @ApiProperty({ example: 'Box', maxLength: 4 }) @MaxLength(8) label!: string;
    @ApiProperty({ enum: ['s', 'l'], enumName: 'Size', isArray: true }) sizes!: string[];
    @ApiProperty({ oneOf: [{ $ref: getSchemaPath(Refusal) }, { type: 'string' }] }) extra!: unknown;
  }

  @Controller()
  @ApiResponse({ status: 422, type: ApiError })
  class Own {
    @Get('list')
    @ApiOperation({ summary: 'Mine', operationId: 'mine' })
    @ApiOkResponse({ description: 'Some animals' })
    @ApiQuery({ name: 'name', description: 'A name' })
    @ApiQuery({ name: 'limit', enum: [1, 2], required: false })
    list(@List(AnimalDto) _query: ListQuery<AnimalDto>) {}

    @Get('one') @ApiOkResponse({ type: AnimalDto }) one() {}
    @Post('parcel') @ApiBody({ description: 'To send' }) send(@Body() _parcel: ParcelDto) {}
    @Put('parcel') @ApiBody({ schema: { type: 'string' } }) replace(@Body() _parcel: ParcelDto) {}
  }

  let document: any;
  beforeAll(async () => {
    document = await plainDocument({ controllers: [Own] });
  });

  it('win where they speak, and are completed where they do not', () => {
    const operation = document.paths['/list'].get;
    expect(operation).toMatchObject({ summary: 'Mine', operationId: 'mine' });
    expect(operation.responses[200].description).toBe('Some animals');
    expect(jsonOf(operation.responses[200])).toEqual(ref('AnimalDtoPage'));
    expect(parametersOf(operation)['name']).toMatchObject({
      description: 'A name',
      required: false,
      schema: { type: 'string' },
    });
    expect(parametersOf(operation)['limit'].schema).toEqual({ type: 'number', enum: [1, 2] });
    const { post, put } = document.paths['/parcel'];
    expect([post.requestBody.description, jsonOf(post.requestBody)]).toEqual(['To send', ref('Parcel')]);
    expect(jsonOf(put.requestBody)).toEqual({ type: 'string' });
  });

  it('win from the controller too, and keep their schema names', () => {
    const { responses } = document.paths['/list'].get;
    expect([jsonOf(responses[422]), jsonOf(responses.default)]).toEqual([ref('ApiError'), ref('ApiError_2')]);
    expect(Object.keys(document.components.schemas.ApiError.properties)).toEqual(['mine']);
  });

  it('win on properties and classes', () => {
    const { Parcel, Size } = document.components.schemas;
    expect(Parcel.description).toBe('A box');
    expect(Parcel.properties).toEqual({
      label: { type: 'string', maxLength: 4, example: 'Box' },
      sizes: { type: 'array', items: ref('Size') },
      extra: { oneOf: [ref('Refusal'), { type: 'string' }] },
    });
    expect(Size.enum).toEqual(['s', 'l']);
  });

  it('find the fields of a DTO that they name', () => {
    expect(jsonOf(document.paths['/one'].get.responses[200])).toEqual(ref('AnimalDto'));
    expect(document.components.schemas.AnimalDto.required).toContain('story');
  });

  it('include those of the CLI plug-in, whose unknown types give way', async () => {
    class Commented {
      @IsString() text!: string;
      static _OPENAPI_METADATA_FACTORY = () => ({
        text: { required: true, type: () => String, description: 'From a comment' },
      });
    }
    @Controller()
    class Compiled {
      @Get() @ApiResponse({ status: 200, type: Object }) list(@List(AnimalDto) _query: ListQuery<AnimalDto>) {}
      @Post() send(@Body() _body: Commented) {}
      static _OPENAPI_METADATA_FACTORY = () => ({ send: { type: [Refusal] } });
    }
    const { paths, components } = await plainDocument({ controllers: [Compiled] });
    expect(jsonOf(paths['/'].get.responses[200])).toEqual(ref('AnimalDtoPage'));
    expect(jsonOf(paths['/'].post.responses[201])).toEqual({ type: 'array', items: ref('Refusal') });
    expect(components.schemas.Commented.properties.text.description).toBe('From a comment');
  });

  it('limit the schemas to those of the included modules', async () => {
    const imports = [{ module: class Animals {}, controllers: [AnimalsController] }];
    const app = await create('express', { ...orders, imports });
    const { schemas } = createOpenApiDocument(app, config(), { include: [imports[0]!.module] }).components!;
    expect(schemas).toHaveProperty('AnimalDtoPage');
    expect(schemas).not.toHaveProperty('OrderDto');
  });
});
