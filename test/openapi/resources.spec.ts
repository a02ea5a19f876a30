import { ApiOperation } from '@nestjs/swagger';
import { IsInt, MaxLength } from 'class-validator';
import {
  ApiField,
  ApiFilter,
  createOpenApiDocument,
  fromArray,
  Resource,
  ResourceController,
  RowScope,
} from 'nestjs-apivalk';
import { reactAdminSyntax } from 'nestjs-apivalk/syntaxes';
import { auth, by, resource } from '../resource/fixtures';
import { platforms, serve } from '../support/serve';
import {
  config,
  expectDocumented,
  fullDocument,
  jsonOf,
  parametersOf,
  plainDocument,
  ref,
  versions,
} from './documents';

class VetVisitDto {
  @ApiField({ id: true }) @ApiFilter() @IsInt() id!: number;
  @ApiField() @IsInt() animal!: number;
  @ApiField() @MaxLength(20) reason!: string;
  @ApiField({ modes: ['view', 'create', 'update'], nullable: true, optional: true }) notes!: string;
  @ApiField({ writeOnly: true, optional: true }) pin!: string;
}

@Resource(VetVisitDto, { path: 'animals/:animal/visits', replace: {}, view: { description: 'With its notes.' } })
class Visits extends ResourceController<VetVisitDto> {
  constructor() {
    super(fromArray([]));
  }

  @ApiOperation({ summary: 'Cancel a visit' })
  override delete(id: number, context: any) {
    return super.delete(id, context);
  }
}

const visits = { controllers: [Visits] };
const [MANY, ONE] = ['/animals/{animal}/visits', '/animals/{animal}/visits/{id}'];

describe('a resource in the ordinary Swagger document', () => {
  let paths: any;
  let schemas: any;
  beforeAll(async () => {
    ({
      paths,
      components: { schemas },
    } = await plainDocument(visits));
  });

  it('has each operation with its summary and statuses', () => {
    const operations = [MANY, ONE].flatMap((path) => Object.values<any>(paths[path]));
    expect(operations.map(({ summary, responses }) => `${summary}: ${Object.keys(responses).join(' ')}`)).toEqual([
      'List vet visits: 200 422 default',
      'Create one vet visit: 201 400 409 413 415 422 default',
      'View one vet visit: 200 304 404 422 default',
      'Update one vet visit: 200 400 404 409 412 413 415 422 default',
      'Replace one vet visit: 200 400 404 409 412 413 415 422 default',
      'Cancel a visit: 200 204 404 409 412 422 default',
    ]);
    expect(paths[ONE].get.description).toBe('With its notes.');
  });

  it('has typed path parameters, conditional headers and the fields of the view mode', () => {
    const view = parametersOf(paths[ONE].get);
    expect(Object.keys(view)).toEqual(['animal', 'id', 'fields', 'If-None-Match']);
    expect([view['animal'].schema, view['id'].schema]).toEqual([{ type: 'integer' }, { type: 'integer' }]);
    expect(view['fields'].schema.items.enum).toEqual(['id', 'animal', 'reason', 'notes']);
    expect(Object.keys(parametersOf(paths[ONE].patch))).toEqual(['animal', 'id', 'If-Match']);
    expect(Object.keys(paths[MANY].post.responses[201].headers)).toEqual(['Location', 'ETag', 'Content-Language']);
  });

  it('names the schemas of bodies, which lack the generated id and the parent', () => {
    expect(jsonOf(paths[MANY].post.requestBody)).toEqual(ref('VetVisitDtoCreate'));
    expect(Object.keys(schemas.VetVisitDtoCreate.properties)).toEqual(['reason', 'notes', 'pin']);
    expect([schemas.VetVisitDtoCreate.required, schemas.VetVisitDtoUpdate.required]).toEqual([['reason'], undefined]);
    expect(paths[ONE].patch.requestBody.content['application/merge-patch+json'].schema).toEqual(
      ref('VetVisitDtoUpdate'),
    );
  });

  it('names each envelope after its row', () => {
    expect(jsonOf(paths[MANY].post.responses[201])).toEqual(ref('VetVisitDtoResponse'));
    expect(schemas.VetVisitDtoResponse.properties.data).toEqual(ref('VetVisitDto'));
    expect(schemas.VetVisitDto.required).toEqual(['id', 'animal', 'reason']);
    expect(jsonOf(paths[ONE].get.responses[200])).toEqual(ref('VetVisitDtoPartialResponse'));
  });

  it('has no envelope where its syntax has none', async () => {
    const document = await fullDocument({ ...visits, options: { syntax: reactAdminSyntax() } });
    expect(jsonOf(document.paths[MANY].post.responses[201])).toEqual(ref('VetVisitDto'));
  });
});

describe.each(platforms)('the real answers of a resource on %s', (platform) => {
  it.each(versions)('fit its %s document', async (version) => {
    const server = await serve(platform, visits);
    const document: any = createOpenApiDocument(server.app, config(version));
    async function call(method: string, rest: string, status: number, body?: object, headers?: Record<string, string>) {
      const answer = await server.send(method.toUpperCase(), `/animals/7/visits${rest}`, body, headers);
      expect([method, rest, answer.status]).toEqual([method, rest, status]);
      expectDocumented(document, document.paths[rest ? ONE : MANY][method], answer);
      return answer;
    }
    try {
      const { headers, body } = await call('post', '', 201, { reason: 'Cough', pin: '1' });
      const row = `/${body.data.id}`;
      await call('post', '', 422, {});
      await call('get', '', 200);
      await call('get', `${row}?fields=notes`, 200);
      await call('get', row, 304, undefined, { 'if-none-match': headers.get('etag')! });
      await call('patch', row, 200, { notes: 'Better' });
      await call('put', row, 412, { reason: 'Flu' }, { 'if-match': headers.get('etag')! });
      await call('put', row, 200, { reason: 'Flu' });
      await call('delete', row, 200);
      await call('get', row, 404);
    } finally {
      await server.close();
    }
  });
});

describe('a scoped resource with soft delete', () => {
  @RowScope(({ identity }) => ({ owner: identity?.id, editor: identity?.id }))
  class MemoDto {
    @ApiField() @IsInt() id!: number;
    @ApiField() owner!: string;
    @ApiField({ optional: true }) editor!: string;
  }

  let server: Awaited<ReturnType<typeof serve>>;
  let document: any;
  beforeAll(async () => {
    const memos = resource(MemoDto, fromArray([], { softDelete: 'gone' }), {
      restore: { authorize: { permissions: ['restore'] } },
      deleted: { authorize: { permissions: ['audit'] }, parameter: 'bin' },
    });
    server = await serve('express', { controllers: [memos], options: { auth } });
    document = createOpenApiDocument(server.app, config());
  });
  afterAll(() => server.close());

  it("documents a field that the scope fills in by the field's own options", () => {
    expect(document.components.schemas.MemoDtoCreate.required).toEqual(['owner']);
  });

  it('offers deleted rows on list and view alone, and says who may ask', () => {
    const { '/memos': many, '/memos/{id}': one } = document.paths;
    for (const operation of [many.get, one.get]) {
      expect(parametersOf(operation)['bin']).toMatchObject({
        in: 'query',
        description: 'Whether deleted rows count. The caller needs the permission `audit`.',
        schema: { enum: ['exclude', 'include', 'only'] },
      });
    }
    for (const operation of [many.post, one.patch, one.delete]) expect(parametersOf(operation)['bin']).toBeUndefined();
  });

  it('documents restore with its rule and without a body', () => {
    const { post } = document.paths['/memos/{id}/restore'];
    expect([post.summary, post.requestBody, post.security]).toEqual(['Restore one memo', undefined, [{ apiKey: [] }]]);
    expect(Object.keys(parametersOf(post))).toEqual(['id', 'If-Match']);
    expect(post.responses[403].description).toContain('the permission `restore`');
  });

  it('answers as documented', async () => {
    async function call(method: string, url: string, key: string | undefined, status: number, body?: object) {
      const answer = await server.send(method.toUpperCase(), url, body, key ? by(key) : {});
      expect([method, url, answer.status]).toEqual([method, url, status]);
      expectDocumented(document, document.paths[url.split('?')[0]!.replace('1', '{id}')][method], answer);
    }
    await call('post', '/memos', 'ann', 201, { owner: 'ann' });
    await call('delete', '/memos/1', 'ann', 200);
    for (const url of ['/memos?bin=only', '/memos/1?bin=only']) {
      await call('get', url, undefined, 401);
      await call('get', url, 'ann', 403);
      await call('get', url, 'ann:audit', 200);
    }
    await call('get', '/memos/1?bin=only', 'bo:audit', 404);
    await call('post', '/memos/1/restore', undefined, 401);
    await call('post', '/memos/1/restore', 'ann', 403);
    await call('post', '/memos/1/restore', 'bo:restore', 404);
    await call('post', '/memos/1/restore', 'ann:restore', 200);
  });
});
