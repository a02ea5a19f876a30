import { Controller, Get } from '@nestjs/common';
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
import { monterSyntax, nestjsPaginateSyntax, reactAdminSyntax } from 'nestjs-apivalk/syntaxes';
import { fullDocument, parametersOf } from '../openapi/documents';
import { faultsOf } from '../support/faults';
import { platforms, useServer } from '../support/serve';
import { as, auth, CommentDto, idsOf, PostDto, posts, TopicDto } from './blog';

const source = fromArray(posts());
class OnPosts extends ResourceController<PostDto> {
  constructor() {
    super(source);
  }
}

@Resource(PostDto, { path: 'posts', operations: ['list', 'view'], strict: true })
class Posts extends OnPosts {}

@Resource(PostDto, { path: 'copied', operations: ['view'] })
class Copied extends OnPosts {
  override async view(id: number, context: ResourceContext<PostDto>) {
    return structuredClone(await super.view(id, context));
  }
}

@Resource(PostDto, { path: 'loaded', operations: ['view'] })
class Loaded extends OnPosts {
  override async view() {
    return posts()[0];
  }
}

@Controller('own')
class Own {
  @Get()
  list(@List(PostDto) query: ListQuery<PostDto>) {
    return Page.of(query, posts());
  }
}

const setup = { controllers: [Posts, Copied, Loaded, Own], options: { auth } };
const best = 'include=comments&comments[filter]=stars gt 3&comments[order_by]=-stars&comments[limit]=2';

describe.each(platforms)('refined includes on %s', (platform) => {
  const server = useServer(platform, setup);

  it('refines the children of a list, and of its next page', async () => {
    const { body, headers } = await server.get(`/posts?${best}&limit=1`);
    expect(idsOf(body.data[0].comments)).toEqual([2, 3]);
    const next = await server.get(/<([^>]*)>; rel="next"/.exec(headers.get('link')!)![1]!);
    expect(next.body.data).toMatchObject([{ id: 2, comments: [] }]);
  });

  it.each(['posts', 'copied'])('refines the children of /%s/1', async (path) => {
    expect(idsOf((await server.get(`/${path}/1?${best}`)).body.data.comments)).toEqual([2, 3]);
  });

  it.each(['comments[limit]=x', 'comments[filter]=(', 'comments[filter][stars]=1', 'comments[offset]=1'])(
    'refuses %s on a record',
    async (url) => expect((await server.get(`/posts/1?include=comments&${url}`)).status).toBe(422),
  );

  it('gives other children another ETag', async () => {
    const cached = { 'if-none-match': (await server.get(`/posts/1?${best}`)).headers.get('etag')! };
    expect((await server.get(`/posts/1?${best}`, cached)).status).toBe(304);
    expect((await server.get(`/posts/1?${best}&comments[limit]=1`, cached)).status).toBe(200);
  });

  it.each([
    'include=comments&comments[filter]=flag eq x',
    'include=comments&comments[order_by]=flag',
    'include=notes&notes[limit]=1',
  ])('guards %s', async (url) => {
    const statusFor = async (headers?: Record<string, string>) => (await server.get(`/posts?${url}`, headers)).status;
    expect([await statusFor(), await statusFor(as('ann')), await statusFor(as('editor'))]).toEqual([401, 403, 200]);
  });

  it.each(['own', 'loaded/1'])('refuses to refine the children that /%s loads itself', async (path) => {
    expect((await server.get(`/${path}?include=comments`)).status).toBe(200);
    const { status, body } = await server.get(`/${path}?include=comments&comments[limit]=1`);
    expect([status, body.errors]).toMatchObject([422, [{ property: 'comments[limit]', code: 'not_supported' }]]);
  });
});

describe('a refinement', () => {
  it.each<[string, string, string, object?]>([
    ['comments[filter]=text eq x', 'comments[filter]', 'unknown_field'],
    ['comments[filter]=stars eq x', 'comments[filter]', 'invalid_type'],
    ['comments[filter]=stars', 'comments[filter]', 'invalid_syntax'],
    ['comments[filter]=near eq x', 'comments[filter]', 'not_supported'],
    ['comments[filter][stars]=1', 'comments[filter]', 'invalid_syntax'],
    ['comments[order_by]=text', 'comments[order_by]', 'invalid_sort'],
    ['comments[limit]=0', 'comments[limit]', 'out_of_range'],
    ['comments[limit]=4', 'comments[limit]', 'out_of_range'],
    ['comments.replies[limit]=1', 'comments.replies[limit]', 'invalid_value'],
    ['id=1&comments[filter]=stars eq 1', 'comments[filter]', 'limit_exceeded', { conditions: 1 }],
    ['comments[filter]=replies.stars eq 1', 'comments[filter]', 'limit_exceeded', { relationDepth: 1 }],
    ['comments.stars=1&comments[filter]=replies.stars eq 1', 'comments[filter]', 'limit_exceeded', { subqueries: 1 }],
  ])('is refused for %s', (url, property, code, limits = {}) => {
    expect(faultsOf(() => ListQuery.parse(PostDto, `include=comments&${url}`, { limits }))).toMatchObject([
      { property, code },
    ]);
  });

  it('counts as not sent when it is empty', async () => {
    const { data } = await source.list(ListQuery.parse(PostDto, 'comments[filter]=&comments[limit]='));
    expect(data[0]).not.toHaveProperty('comments');
  });

  it('needs no include for a relation that is always included', async () => {
    class ThreadDto {
      @ApiField() id!: number;
      @ApiRelation(() => [CommentDto], { refine: true, include: 'always' }) comments!: CommentDto[];
    }
    expect(idsOf((await source.list(ListQuery.parse(ThreadDto, 'comments[limit]=1'))).data[0]!.comments)).toEqual([1]);
  });

  it('leaves the parameters of other relations and filters as they were', async () => {
    expect(faultsOf(() => ListQuery.parse(PostDto, 'include=plain&plain[limit]=1'))).toMatchObject([
      { code: 'unknown_operator' },
    ]);

    @ApiFilter({ name: 'comments', fields: ['comments.stars'] })
    class RatedDto extends PostDto {}
    const { data } = await source.list(ListQuery.parse(RatedDto, 'comments[gt]=4&include=comments&comments[limit]=1'));
    expect(data).toMatchObject([{ id: 1, comments: [{ id: 1 }] }]);
  });

  it.each([monterSyntax, reactAdminSyntax, nestjsPaginateSyntax])(
    'is read, and kept in links, by %p',
    async (syntax) => {
      const options = { syntax: syntax(), strict: true, defaultLimit: 1 };
      const page = await source.list(ListQuery.parse(PostDto, `/posts?${best}`, options));
      expect(idsOf(page.data[0]!.comments!)).toEqual([2, 3]);
      const next: string = (page.toJSON() as any).links?.next ?? page.links.next;
      const { data } = await source.list(ListQuery.parse(PostDto, next.slice(next.indexOf('?')), options));
      expect(data).toMatchObject([{ id: 2, comments: [] }]);
    },
  );

  it("needs no refine option in code, and stays within the relation's limit", async () => {
    class FewDto extends PostDto {
      @ApiRelation(() => [CommentDto], { limit: 1 }) declare plain?: CommentDto[];
    }
    const { data } = await source.list(ListQuery.for(FewDto).refine('plain', { orderBy: ['-text'], limit: 9 }));
    expect(idsOf(data[0]!.plain!)).toEqual([3]);
  });

  it("is the app's mistake on a to-one relation, or when code gives it to Page.of", () => {
    class WrongDto {
      @ApiField() id!: number;
      @ApiRelation(() => TopicDto, { refine: true }) topic?: object;
    }
    expect(() => ListQuery.for(WrongDto)).toThrow('WrongDto.topic: refine chooses among children');
    expect(() => ListQuery.for(PostDto).refine('topic', {})).toThrow('Name a to-many relation');
    expect(() => Page.of(ListQuery.for(PostDto).refine('comments', { limit: 1 }), [])).toThrow(
      'only a source can refine',
    );
  });
});

it.each(['/posts', '/posts/{id}'])('documents the refinements of %s', async (path) => {
  const parameters = parametersOf((await fullDocument(setup)).paths[path].get);
  expect(parameters['comments[filter]'].description).toContain('stars, flag');
  expect(parameters['comments[order_by]'].schema.items.enum).toEqual(['stars', '-stars', 'flag', '-flag']);
  expect(parameters['comments[limit]'].schema).toEqual({ type: 'integer', minimum: 1, maximum: 3 });
  expect(parameters['comments.replies[limit]'].schema.maximum).toBe(10_000);
  expect(parameters['plain[limit]']).toBeUndefined();
});
