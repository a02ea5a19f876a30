import { Controller, Get } from '@nestjs/common';
import { OmitType } from '@nestjs/swagger';
import { Transform } from 'class-transformer';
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
  type ResourceContext,
} from 'nestjs-apivalk';
import { monterSyntax, reactAdminSyntax } from 'nestjs-apivalk/syntaxes';
import { expectDocumented, fullDocument, jsonOf, parametersOf, versions } from '../openapi/documents';
import { faultsOf } from '../support/faults';
import { platforms, serve, useServer } from '../support/serve';
import { as, auth, idsOf, PostDto, posts, TopicDto } from './blog';

const source = fromArray(posts());

@Resource(PostDto, { path: 'posts', operations: ['list', 'view'] })
class Posts extends ResourceController<PostDto> {
  constructor() {
    super(source);
  }
}

@Resource(PostDto, { path: 'sites/:site/posts', operations: ['list'] })
class SitePosts extends ResourceController<PostDto> {
  constructor() {
    super(source);
  }

  override list(query: ListQuery<PostDto>, context: ResourceContext<PostDto>) {
    return super.list(query.withFacets('review', 'site'), context);
  }
}

@Controller('own')
class Own {
  @Get()
  list(@List(PostDto) query: ListQuery<PostDto>) {
    return Page.of(query, posts());
  }
}

const setup = { controllers: [Posts, SitePosts, Own], options: { auth } };
const counts = (...pairs: [unknown, number][]) => pairs.map(([value, count]) => ({ value, count }));

describe.each(platforms)('facets on %s', (platform) => {
  const server = useServer(platform, setup);

  it('sends the facets beside the rows, and keeps them in links', async () => {
    const { body, headers } = await server.get('/posts?status=live&facets=status,topic.name&facets=status&limit=1');
    expect(idsOf(body.data)).toEqual([1]);
    expect(body.facets).toEqual({ status: counts(['live', 2], ['draft', 1]), 'topic.name': counts(['pets', 2]) });
    expect(headers.get('link')).toContain('facets=status,topic.name');
  });

  it.each(['', '?facets=', '?facets=,'])('sends none for /posts%s', async (query) => {
    expect(Object.keys((await server.get(`/posts${query}`)).body)).toEqual(['data', 'pagination']);
  });

  it('stays within a nested path, also for a facet on its field', async () => {
    const { body } = await server.get('/sites/1/posts?site=2&facets=site');
    expect(body).toMatchObject({ data: [], facets: { site: counts([1, 2]) } });
  });

  it.each(['review', 'desk.name'])('refuses the guarded %s to those who cannot read it', async (name) => {
    const statusFor = async (headers?: Record<string, string>) =>
      (await server.get(`/posts?facets=${name}`, headers)).status;
    expect([await statusFor(), await statusFor(as('ann')), await statusFor(as('editor'))]).toEqual([401, 403, 200]);
  });

  it('leaves out a guarded facet that code asks for', async () => {
    expect((await server.get('/sites/1/posts', as('ann'))).body.facets).toEqual({ site: counts([1, 2]) });
    expect((await server.get('/sites/1/posts', as('editor'))).body.facets.review).toEqual(
      counts(['bad', 1], ['good', 1]),
    );
  });

  it("refuses facets of a handler's own rows", async () => {
    const { status, body } = await server.get('/own?facets=status');
    expect([status, body.errors]).toMatchObject([422, [{ property: 'facets', code: 'not_supported' }]]);
  });
});

describe('a request for facets', () => {
  const errorsOf = (url: string, options?: object) => faultsOf(() => ListQuery.parse(PostDto, url, options));

  it.each(['id', 'topic', 'topic.id', 'withheld.name', 'status.', '__proto__'])('cannot name %s', (name) => {
    expect(errorsOf(`facets=${name}`)).toMatchObject([{ property: 'facets', code: 'unknown_field' }]);
  });

  it('gets a suggestion for a misspelled name', () => {
    expect(errorsOf('facets=topic.nam')[0]!.message).toContain('"topic.name"');
  });

  it('is limited in their number, and in the subqueries that they repeat', () => {
    expect(errorsOf('facets=status,site', { limits: { facets: 1 } })[0]!.message).toBe(
      'facets exceeds the limit of 1 facets',
    );
    expect(errorsOf('facets=status,site&comments.stars=1', { limits: { subqueries: 1 } })).toMatchObject([
      { property: 'facets', code: 'limit_exceeded' },
    ]);
  });

  it('takes other names for the parameter and the key', async () => {
    const query = ListQuery.parse(PostDto, 'id=3&by=status', {
      parameters: { facets: 'by' },
      keys: { facets: 'counts' },
    });
    expect((await source.list(query)).toJSON()).toMatchObject({ counts: { status: counts(['draft', 1]) } });
  });

  it('works in a syntax that has the native body, and is refused in one that has no room for it', async () => {
    const page = await source.list(ListQuery.parse(PostDto, 'facets=site', { syntax: monterSyntax() }));
    expect(page.toJSON()).toMatchObject({ facets: { site: counts([1, 2], [2, 1]) } });
    expect(errorsOf('facets=site', { syntax: reactAdminSyntax() })).toMatchObject([{ code: 'not_supported' }]);
  });

  it("is the app's mistake when code names no facet, or gives the query to Page.of", () => {
    expect(() => ListQuery.for(PostDto).withFacets('id')).toThrow('PostDto.id: there is no such facet');
    expect(() => Page.of(ListQuery.for(PostDto).withFacets('site'), [])).toThrow('Page.of cannot count facets');
  });
});

describe('declaring facets', () => {
  class GemDto {
    @ApiField() id!: number;
    @ApiFilter() facets!: number;
  }
  const gems = fromArray([1, 2].map((id) => ({ id, facets: id + 56 })));

  it("leaves the name to a filter of a list that has none, or only a related DTO's", async () => {
    class FiledGemDto extends GemDto {
      @ApiRelation(() => TopicDto) topic?: object;
    }
    for (const dto of [GemDto, FiledGemDto])
      expect(idsOf((await gems.list(ListQuery.parse(dto, 'facets=58'))).data)).toEqual([2]);
  });

  it('lets a list without facets use the name for another parameter and key', async () => {
    class StoneDto extends OmitType(GemDto, ['facets']) {}
    const query = ListQuery.parse(StoneDto, 'facets=1', { parameters: { limit: 'facets' }, keys: { data: 'facets' } });
    expect((await gems.list(query)).toJSON()).toMatchObject({ facets: [{ id: 1 }] });
  });

  it('refuses a clash on a list with facets', () => {
    class CutGemDto extends GemDto {
      @ApiFilter({ facet: true }) cut!: string;
    }
    expect(() => ListQuery.for(CutGemDto)).toThrow("@Paginate({ parameters: { facets: '…' } })");
    expect(() => ListQuery.for(PostDto, { keys: { aggregates: 'facets' } })).toThrow('have the key "facets"');
  });

  it('has no facet on a field that a mapped type leaves out', () => {
    class ShortDto extends OmitType(PostDto, ['status']) {}
    expect(faultsOf(() => ListQuery.parse(ShortDto, 'facets=site,status'))).toMatchObject([{ code: 'unknown_field' }]);
  });

  const mask = Transform(() => '***', { toPlainOnly: true });
  class OwnerDto {
    @ApiField() id!: number;
    @ApiField() @mask email!: string;
  }
  class BaseDto {
    @ApiField() id!: number;
    @ApiField() name!: string;
    @ApiField() @mask phone!: string;
    @ApiField({ type: ['string'] }) labels!: string[];
    @ApiField({ type: 'json' }) meta!: object;
    @ApiField({ type: 'byte' }) photo!: string;
    @ApiField() seen!: Date;
    @ApiField({ from: 'owner.email' }) owner_email!: string;
    @ApiRelation(() => OwnerDto) owner?: object;
    @ApiRelation(() => TopicDto) @mask topic?: object;
  }

  it.each<[object, string]>([
    [{ fields: ['labels'] }, 'cannot count an array'],
    [{ fields: ['meta'] }, 'cannot count the type json'],
    [{ fields: ['photo'] }, 'cannot count the type byte'],
    [{ fields: ['seen'] }, 'cannot count datetimes'],
    [{ fields: ['name', 'phone'] }, 'the values of one field'],
    [{ where: { name: 'x' } }, 'the values of one field'],
    [{ fields: ['name'], hidden: true }, 'a hidden filter'],
    [{ fields: ['phone'] }, '@Transform'],
    [{ fields: ['owner.email'] }, '@Transform'],
    [{ fields: ['owner_email'] }, '@Transform'],
    [{ fields: ['topic.name'] }, '@Transform'],
  ])('stops the boot for %j', (options, message) => {
    @ApiFilter({ name: 'wrong', facet: true, ...options })
    class WrongDto extends BaseDto {}
    expect(() => ListQuery.for(WrongDto)).toThrow(new RegExp(`^WrongDto.wrong: .*${message}`));
  });

  it('offers none behind a masked relation', () => {
    class NamedDto extends BaseDto {
      @ApiFilter({ facet: true }) kind!: string;
    }
    expect(faultsOf(() => ListQuery.parse(NamedDto, 'facets=topic.name'))).toMatchObject([{ code: 'unknown_field' }]);
  });
});

it.each(versions)('documents facets in OpenAPI %s', async (version) => {
  const document = await fullDocument(setup, version);
  const operation = document.paths['/posts'].get;
  expect(parametersOf(operation).facets).toMatchObject({
    explode: false,
    schema: { items: { enum: ['status', 'site', 'review', 'topic.name', 'desk.name'] } },
  });
  expect(parametersOf(document.paths['/posts/{id}'].get).facets).toBeUndefined();
  const page = document.components.schemas[jsonOf(operation.responses[200]).$ref.split('/').at(-1)];
  expect(Object.keys(page.properties.facets.properties)).toContain('topic.name');

  const server = await serve('express', setup);
  const responses = [await server.get('/posts?facets=site,topic.name'), await server.get('/posts')];
  await server.close();
  for (const response of responses) expectDocumented(document, operation, response);
});
