import { Controller, Get, Param, StreamableFile } from '@nestjs/common';
import { SwaggerModule } from '@nestjs/swagger';
import { ApiField, ApiFilter, createOpenApiDocument, List, ListQuery, Paginate } from 'nestjs-apivalk';
import { nativeSyntax } from '../../lib/syntaxes/native/native.syntax';
import { create, platforms, useServer } from '../support/serve';
import {
  config,
  expectDocumented,
  faultsOf,
  fullDocument,
  jsonOf,
  parametersOf,
  plainDocument,
  ref,
  versions,
} from './documents';
import { AnimalDto, AnimalsController } from './shelter';

const shelter = { controllers: [AnimalsController] };

describe('a list in the ordinary Swagger document', () => {
  let document: any;
  let parameters: Record<string, any>;
  const operatorsOf = (field: string) =>
    Object.keys(parameters).flatMap((name) => (name.startsWith(`${field}[`) ? name.slice(field.length) : []));

  beforeAll(async () => {
    document = await plainDocument(shelter);
    parameters = parametersOf(document.paths['/animals'].get);
  });

  it('has the parameters of paging, order, fields and search', () => {
    expect(Object.keys(parameters).slice(0, 7)).toEqual([
      'page',
      'limit',
      'order_by',
      'fields',
      'include',
      'search',
      'filter',
    ]);
    expect(parameters['limit']).toMatchObject({ in: 'query', required: false, schema: { maximum: 100, default: 20 } });
    expect(parameters['order_by']).toMatchObject({ style: 'form', explode: false });
    expect(parameters['order_by'].schema.items.enum).toContain('-shelter.city');
  });

  it('lists every operator that a filter declares', () => {
    expect(operatorsOf('status')).toEqual(['[in]']);
    expect(operatorsOf('fee')).toEqual(['[gte]', '[between]']);
    expect(operatorsOf('shelter.city')).toEqual(['[starts_with]']);
    expect(operatorsOf('born_after')).toEqual([]);
    expect(parameters['born_after']).toMatchObject({ description: 'Compares by `gte`.', schema: { format: 'date' } });
  });

  it('leaves out the default operators that hardly matter', () => {
    expect(operatorsOf('neutered')).toEqual([]);
    expect(operatorsOf('shelter.id')).toEqual([]);
    expect(operatorsOf('id')).toEqual(['[ne]', '[in]', '[nin]', '[gt]', '[gte]', '[lt]', '[lte]', '[between]']);
    expect(operatorsOf('born')).toContain('[null]');
    expect(operatorsOf('name').join('')).toBe('[ne][in][][nin][][contains][starts_with][ends_with][word_start][ieq]');
  });

  it('sends the items of a text list one by one', () => {
    expect(parameters['colour'].schema).toEqual({ type: 'string' });
    expect(parameters['colour[in][]']).toMatchObject({ explode: true, schema: { type: 'array' } });
  });

  it('names the page and its rows, and refers to relations', () => {
    const { schemas } = document.components;
    expect(jsonOf(document.paths['/animals/feed'].get.responses[200])).toEqual(ref('AnimalDtoCursorPage'));
    expect(schemas.AnimalDtoCursorPage.properties.data.items).toEqual(ref('AnimalDto'));
    expect(schemas.AnimalDto.properties.name).toEqual({
      type: 'string',
      maxLength: 80,
      description: 'What it answers to.',
    });
    expect(schemas.AnimalDto.properties.shelter.anyOf[0]).toEqual(ref('ShelterDto'));
    expect(schemas.ShelterDto.properties.animals.items).toEqual(ref('AnimalDto'));
  });

  it('promises fields only where a client cannot leave them out', () => {
    const { schemas } = document.components;
    expect(schemas.AnimalDto.required).toEqual(['id', 'name', 'status', 'born', 'fee', 'neutered', 'colour']);
    expect(schemas.AnimalDtoPage.properties.data.items).toEqual(ref('AnimalDtoPartialItem'));
    expect(schemas.AnimalDtoPartialItem.required).toBeUndefined();
  });

  it('mentions no field that is hidden, write-only or of another mode', () => {
    expect(JSON.stringify(document)).not.toMatch(/chip_code|door_pin|story/);
  });
});

describe.each(platforms)('the real answers of a list on %s', (platform) => {
  const server = useServer(platform, shelter);

  describe.each(versions)('in OpenAPI %s', (version) => {
    it.each([
      ['/animals', 'include=shelter.animals', 200],
      ['/animals', 'fields=name,shelter.city&limit=1', 200],
      ['/animals', 'id=x', 422],
      ['/animals/feed', 'include=shelter', 200],
      ['/animals/totals', '', 200],
    ])('fit the document: %s?%s', async (path, query, status) => {
      const document = createOpenApiDocument(server.app, config(version));
      const answer = await server.get(`${path}?${query}`);
      expect(answer.status).toBe(status);
      expectDocumented(document, document.paths[path]!.get, answer);
    });

    it('would not fit with a wrong type', async () => {
      const document = createOpenApiDocument(server.app, config(version));
      const { body } = await server.get('/animals/totals');
      body.aggregates[0].sum.fee = 5;
      expect(faultsOf(document, ref('AnimalDtoOffsetPage'), body)).toEqual([
        '/aggregates/0/sum/fee must be string' + (version === '3.1.0' ? ',null' : ''),
      ]);
    });
  });
});

describe('lists that differ', () => {
  it('show the status and body of their syntax for bad input', async () => {
    const syntax = { ...nativeSyntax(), error: () => ({ status: 400, body: { statusCode: 400, message: 'Bad' } }) };
    const { responses } = (await plainDocument({ ...shelter, options: { syntax } })).paths['/animals'].get;
    expect(responses[422]).toBeUndefined();
    expect(jsonOf(responses[400]).properties).toEqual({ statusCode: { type: 'number' }, message: { type: 'string' } });
  });

  it('promise no 422 when lenient, no page for a file, and keep a path parameter apart from a filter', async () => {
    @Controller('shelters/:id/:kind')
    class Export {
      @Get()
      file(@Param('id') _id: number, @List(AnimalDto, { lenient: true }) _query: ListQuery<AnimalDto>): StreamableFile {
        return new StreamableFile(Buffer.of());
      }
    }
    const { responses, parameters } = (await plainDocument({ controllers: [Export] })).paths['/shelters/{id}/{kind}']
      .get;
    expect(Object.keys(responses)).toEqual(['200', 'default']);
    expect(responses[200].content).toBeUndefined();
    const named = parameters.filter(({ name }: any) => name === 'id' || name === 'kind');
    expect(named.map((item: any) => `${item.in} ${item.name} ${item.schema.type}`)).toEqual([
      'path id number',
      'path kind string',
      'query id integer',
    ]);
  });

  it('are described apart when two controllers inherit one handler', async () => {
    class Base {
      @Get() list(@List(AnimalDto) _query: ListQuery<AnimalDto>) {}
    }
    @Controller('a')
    @Paginate({ strategy: 'offset' })
    class A extends Base {}
    @Controller('b')
    @Paginate({ strategy: 'cursor' })
    class B extends Base {}
    const { paths } = await plainDocument({ controllers: [A, B] });
    expect([paths['/a'].get.parameters[0].name, paths['/b'].get.parameters[0].name]).toEqual(['offset', 'cursor']);
  });

  it('get two schemas for two DTOs of one name', async () => {
    const controllerOf = (path: string, type: 'integer' | 'uuid') => {
      class Row {
        @ApiField({ type }) @ApiFilter() id!: unknown;
      }
      @Controller(path)
      class Rows {
        @Get() list(@List(Row) _query: ListQuery<Row>) {}
      }
      return Rows;
    };
    const { schemas } = (await fullDocument({ controllers: [controllerOf('a', 'integer'), controllerOf('b', 'uuid')] }))
      .components;
    expect([schemas.Row.properties.id.type, schemas.Row_2.properties.id.type]).toEqual(['integer', 'string']);
    expect(schemas.RowPage_2.properties.data.items).toEqual(ref('Row_2'));
  });
});

describe('apps that share a controller', () => {
  const limitIn = (document: any) => parametersOf(document.paths['/animals'].get)['limit'].schema.maximum;
  const appWith = (maxLimit: number) => create('express', { ...shelter, options: { pagination: { maxLimit } } });

  it('leave nothing behind for each other', async () => {
    const first = await plainDocument(shelter);
    await plainDocument({ ...shelter, options: { pagination: { strategy: 'offset' }, errors: 'problem' } });
    expect(await plainDocument(shelter)).toEqual(first);
  });

  it('each get their own document', async () => {
    const [early, late] = [await appWith(30), await appWith(40)];
    expect(limitIn(createOpenApiDocument(early, config()))).toBe(30);
    expect(limitIn(SwaggerModule.createDocument(late, config()))).toBe(40);
    expect(limitIn(createOpenApiDocument(early, config()))).toBe(30);
  });
});
