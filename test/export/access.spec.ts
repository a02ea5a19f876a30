import { SetMetadata, UseGuards, type ExecutionContext } from '@nestjs/common';
import { IsInt } from 'class-validator';
import {
  ApiField,
  ApiFilter,
  Authorize,
  fromArray,
  Resource,
  ResourceController,
  RowScope,
  type ListQuery,
  type ResourceContext,
} from 'nestjs-apivalk';
import { by, library, BookDto, resource, useApps } from '../resource/fixtures';
import { platforms, type Server } from '../support/serve';
import { download, NoteDto, notes } from './fixtures';

describe.each(platforms)('access to an export on %s', (platform) => {
  const start = useApps(platform);
  const source = () => fromArray(notes(3));
  const [admin, clerk] = [{ permissions: ['admin'] }, { permissions: ['clerk'] }];

  async function statuses({ get }: Server, path = '/notes/export') {
    const callers = [{}, by('ann'), by('ann:admin'), by('ann:clerk'), by('ann:admin:clerk')];
    return Promise.all(callers.map(async (headers) => (await get(path, headers)).status));
  }

  it.each<[string, object, number[]]>([
    ['is that of the list', { list: { authorize: admin }, export: true }, [401, 403, 200, 403, 200]],
    [
      'stays so with authorize: true',
      { list: { authorize: admin }, export: { authorize: true } },
      [401, 403, 200, 403, 200],
    ],
    [
      "adds its own rule to the list's",
      { list: { authorize: admin }, export: { authorize: clerk } },
      [401, 403, 403, 403, 200],
    ],
    [
      'can be narrower than a public list',
      { list: { public: true }, export: { authorize: true } },
      [401, 200, 200, 200, 200],
    ],
    ['is open if the app says so', { list: { authorize: admin }, export: { public: true } }, [200, 200, 200, 200, 200]],
  ])('%s', async (_name, options, expected) => {
    expect(await statuses(await start(resource(NoteDto, source(), options)))).toEqual(expected);
  });

  describe('with an overridden list', () => {
    const hasRole = {
      canActivate: (context: ExecutionContext) =>
        context.getArgByIndex(0).headers['x-api-key'].includes(Reflect.getMetadata('role', context.getHandler())),
    };

    @Resource(NoteDto, { export: true })
    class Guarded extends ResourceController<NoteDto> {
      constructor() {
        super(source());
      }

      @Authorize(admin)
      @UseGuards(hasRole)
      @SetMetadata('role', 'clerk')
      override list(query: ListQuery<NoteDto>, context: ResourceContext<NoteDto>) {
        return super.list(query, context);
      }
    }

    it('has its decorators, guards and metadata, in a subclass too', async () => {
      @Resource(NoteDto, { path: 'copies', export: true })
      class Copies extends Guarded {}
      const server = await start([Guarded, Copies]);
      expect(await statuses(server)).toEqual([401, 403, 403, 403, 200]);
      expect(await statuses(server, '/copies/export')).toEqual([401, 403, 403, 403, 200]);
    });

    it('is not inherited by a resource that does not ask for it', async () => {
      @Resource(NoteDto, { operations: ['list'] })
      class Plain extends Guarded {}
      expect(await statuses(await start(Plain))).toEqual([404, 404, 404, 404, 404]);
    });
  });

  it("counts once against the list's limits, and against its own", async () => {
    const options = {
      list: { rateLimit: { limit: 3, ttl: 60_000 } },
      export: { batchSize: 1, rateLimit: { limit: 1, ttl: 30_000 } },
    };
    const { get } = await start(resource(NoteDto, source(), options));
    const seen: number[] = [];
    for (const path of ['/notes/export', '/notes/export', '/notes', '/notes', '/notes'])
      seen.push((await get(path)).status);
    expect(seen).toEqual([200, 429, 200, 200, 429]);
  });

  describe('with rules on rows and fields', () => {
    @RowScope(({ identity }) => ({ owner: identity?.id }))
    class TaskDto {
      @ApiField() @IsInt() id!: number;
      @ApiField({ hidden: true }) owner!: string;
      @ApiFilter() @IsInt() board!: number;
      @ApiField({ authorize: admin }) @IsInt() cost!: number;
    }
    const tasks = [1, 2, 3, 4, 5].map((id) => ({
      id,
      owner: id === 2 ? 'bo' : 'ann',
      board: id === 4 ? 2 : 1,
      cost: 9,
    }));
    const startTasks = () =>
      start(resource(TaskDto, fromArray(tasks), { path: 'boards/:board/tasks', export: { batchSize: 1 } }));

    it("has only the rows of the caller's scope and of the path's parent", async () => {
      const server = await startTasks();
      expect(await download(server, '/boards/1/tasks/export', by('ann'))).toEqual(['id,board', '1,1', '3,1', '5,1']);
      expect((await server.get('/boards/1/tasks/export')).status).toBe(401);
      expect((await server.get('/boards/x/tasks/export', by('ann'))).status).toBe(422);
    });

    it('has a guarded field only for those who may read it', async () => {
      const server = await startTasks();
      expect(await download(server, '/boards/2/tasks/export', by('ann:admin'))).toEqual(['id,board,cost', '4,2,9']);
      expect(await download(server, '/boards/3/tasks/export', by('ann'))).toEqual(['id,board']);
      expect((await server.get('/boards/2/tasks/export?fields=cost', by('ann'))).status).toBe(403);
    });
  });

  it('has deleted rows only for those who may see them, and can require its parent', async () => {
    const { books, source } = library();
    books[0].gone = new Date();
    const options = { path: 'authors/:author_id/books', requireParent: true, deleted: { authorize: admin } };
    const server = await start(resource(BookDto, source, { ...options, strict: true, export: true }));
    const path = '/authors/1/books/export?fields=title';
    expect(await download(server, path)).toEqual(['title']);
    expect(await download(server, `${path}&deleted=only`, by('ann:admin'))).toEqual(['title', 'Red']);
    expect((await server.get(`${path}&deleted=only`, by('ann'))).status).toBe(403);
    expect((await server.get('/authors/9/books/export')).status).toBe(404);
  });
});
