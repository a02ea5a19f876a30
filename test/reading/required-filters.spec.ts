import { Controller, Get } from '@nestjs/common';
import { IsInt } from 'class-validator';
import {
  ApiField,
  ApiFilter,
  ApiRelation,
  fromArray,
  List,
  ListQuery,
  Page,
  Resource,
  ResourceController,
} from 'nestjs-apivalk';
import * as syntaxes from 'nestjs-apivalk/syntaxes';
import { fullDocument, parametersOf } from '../openapi/documents';
import { faultsOf } from '../support/faults';
import { platforms, useServer } from '../support/serve';
import { idsOf } from './blog';

class EventDto {
  @ApiFilter() @IsInt() id!: number;
  @ApiFilter({ required: true, facet: true }) @ApiFilter({ name: 'alias' }) kind!: string;
  @ApiRelation(() => [EventDto], { refine: true }) causes?: EventDto[];
}

class VisitDto {
  @ApiField() @IsInt() id!: number;
  @ApiFilter({ required: true, operators: ['eq', 'ne'] }) kind!: string;
}

const rows = ['a', 'b', 'b'].map((kind, at) => ({ id: at + 1, kind, causes: [] }));
const source = fromArray(rows);
class OnEvents extends ResourceController<EventDto> {
  constructor() {
    super(source);
  }
}

@Resource(EventDto, { path: 'events', operations: ['list', 'view'], export: true })
class Events extends OnEvents {}

@Resource(EventDto, { path: 'kinds/:kind/events', operations: ['list'], export: true })
class KindEvents extends OnEvents {}

@Controller()
class Others {
  @Get('lenient')
  lenient(@List(EventDto, { lenient: true }) query: ListQuery<EventDto>) {
    return source.list(query);
  }

  @Get('own')
  own(@List(EventDto, { lenient: true }) query: ListQuery<EventDto>) {
    return Page.of(query, rows, { total: 3 });
  }

  @Get('visits')
  visits(@List(VisitDto) query: ListQuery<VisitDto>) {
    return source.list(query);
  }

  @Get('refine')
  refine(@List(VisitDto, { syntax: syntaxes.refineSyntax() }) query: ListQuery<VisitDto>) {
    return source.list(query);
  }

  @Get('admin')
  admin(@List(VisitDto, { syntax: syntaxes.reactAdminSyntax() }) query: ListQuery<VisitDto>) {
    return source.list(query);
  }
}

const setup = { controllers: [Events, KindEvents, Others] };
const missing = [{ property: 'kind', code: 'required' }];

describe('a required filter', () => {
  const ids = async (url: string, options?: object) =>
    idsOf((await source.list(ListQuery.parse(EventDto, url, options))).data);

  it.each(['kind=a', 'kind[in]=a,c', 'kind[lt]=b', 'kind=a&kind[ne]=b', 'filter=kind eq a and (id eq 1 or id eq 2)'])(
    'is satisfied by %s',
    async (url) => expect(await ids(url)).toEqual([1]),
  );

  it.each([
    '',
    'kind=',
    'kind[in]=,',
    'alias=a',
    'kind[ne]=a',
    'kind[nin]=a',
    'kind[not]=a',
    'kind[null]=false',
    'causes.kind=a',
    'filter=not kind eq a',
    'filter=not (kind eq a and id eq 1)',
    'filter=kind eq a or id gt 0',
    'filter=kind contains ""',
    'filter=causes none (kind eq a)',
    'include=causes&causes[filter]=kind eq a',
  ])('is not satisfied by "%s"', (url) => {
    expect(faultsOf(() => ListQuery.parse(EventDto, url))).toMatchObject(missing);
  });

  it('is not reported beside an error in its value', () => {
    expect(faultsOf(() => ListQuery.parse(EventDto, 'kind[between]=a'))).toMatchObject([{ code: 'invalid_value' }]);
  });

  it.each<[keyof typeof syntaxes, string, string]>([
    ['apiFiltersSyntax', 'filters[kind][eq]=a', 'filters[id][eq]=1'],
    ['doctrinePaginatorSyntax', 'kind=a', 'id=1'],
    ['filterManagerSyntax', 'kind=a', 'id=1'],
    ['httpDoctrineSyntax', 'filter[kind]=a', 'filter[id]=1'],
    ['monterSyntax', 'kind[equals]=a', 'kind[not][equals]=a'],
    ['nestjsPaginateSyntax', 'filter.kind=$eq:a', 'filter.kind=$not:$eq:a'],
    [
      'nestjsPaginateSyntax',
      'filter.kind=$in:a,c',
      'filter.kind=$or:$eq:a&filter.id=$or:$gt:0&filter.kind=$or:$not:$eq:a',
    ],
    ['reactAdminSyntax', 'filter={"kind":"a"}', 'filter={"id":1}'],
    ['refineSyntax', 'kind=a', 'kind_ne=a'],
  ])('holds in %s', async (name, satisfying, lacking) => {
    const options = { syntax: (syntaxes[name] as any)() };
    expect(await ids(satisfying, options)).toEqual([1]);
    expect(faultsOf(() => ListQuery.parse(EventDto, lacking, options))).toMatchObject(missing);
  });

  it('does not bind code', async () => {
    expect((await source.list(ListQuery.for(EventDto))).total).toBe(3);
  });

  it('is left out of its own facet', async () => {
    expect((await source.list(ListQuery.parse(EventDto, 'kind=a&facets=kind'))).facets!.kind).toHaveLength(2);
  });

  it.each<[object, string]>([
    [{ hidden: true }, 'no client can send a hidden filter'],
    [{ operators: ['ne', 'nin'] }, 'a negation does not satisfy'],
  ])('stops the boot with %j', (options, message) => {
    class WrongDto {
      @ApiFilter({ required: true, ...options }) id!: number;
    }
    expect(() => ListQuery.for(WrongDto)).toThrow(message);
  });

  it('is marked in OpenAPI if it has one parameter, and described otherwise', async () => {
    const { paths } = await fullDocument(setup);
    for (const path of ['/visits', '/refine']) {
      const required = paths[path].get.parameters.filter((parameter) => parameter.required);
      expect(required).toMatchObject([{ name: 'kind' }]);
    }
    expect(parametersOf(paths['/events'].get).kind).toMatchObject({
      required: false,
      description: expect.stringMatching(/^One of `kind`, `kind\[in\]\[\]`, .* is required/),
    });
    for (const path of ['/events', '/admin'])
      expect(JSON.stringify(paths[path].get.responses)).toContain('These filters are required: kind.');
    expect(JSON.stringify(paths['/kinds/{kind}/events'].get)).not.toMatch(/(is|are) required/);
  });
});

describe.each(platforms)('required filters on %s', (platform) => {
  const server = useServer(platform, setup);

  it.each(['/events', '/events/export'])('refuses %s without them', async (path) => {
    const { status, body } = await server.get(path);
    expect([status, body.errors]).toEqual([422, [{ ...missing[0], message: 'kind is required' }]]);
  });

  it('serves a record without them', async () => {
    expect((await server.get('/events/1')).status).toBe(200);
  });

  it('takes a nested path for the filter on its field', async () => {
    expect(idsOf((await server.get('/kinds/b/events')).body.data)).toEqual([2, 3]);
    expect((await server.get('/kinds/a/events/export?format=ndjson')).text).toBe('{"id":1,"kind":"a"}\n');
  });

  it.each(['/lenient', '/own'])('gives no rows on the lenient %s without them', async (path) => {
    expect((await server.get(path)).body).toMatchObject({ data: [], pagination: { total: 0 } });
    expect((await server.get(`${path}?kind=b`)).body.data).not.toEqual([]);
  });

  it('counts no facets on a lenient list without them', async () => {
    expect((await server.get('/lenient?facets=kind')).body.facets).toEqual({ kind: [] });
  });
});
