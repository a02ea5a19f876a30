import { ApiField, ApiRelation, ListQuery, Public, Resource, ResourceController } from 'nestjs-apivalk';
import { fromPrisma } from 'nestjs-apivalk/prisma';
import { eachOrSkip } from '../../support/databases';
import { times } from '../../support/random';
import { platforms, serve } from '../../support/serve';
import { ask, everyClient, PostDto, posts, refusal, useBlog, UserDto, users } from './blog';

const LONG_AGO = new Date('2020-01-01T00:00:00Z');

class SampleDto {
  @ApiField({ id: true, type: 'integer', readOnly: false }) sensor!: number;
  @ApiField({ id: true, type: 'datetime' }) at!: string;
  @ApiField({ type: 'integer' }) value!: number;
}

class HeadlineDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField() title!: string;
}

function resourceOf(dto: any, source: any, path = 'posts') {
  @Public()
  @Resource(dto, { path })
  class Controller extends ResourceController<any> {
    constructor() {
      super(source);
    }
  }
  return Controller;
}

eachOrSkip(everyClient)('the models of Prisma %s on %s', (version, engine) => {
  const blog = useBlog(version, engine);
  const source = (options?: object) => fromPrisma(blog.prisma.post, options);
  const add = async (input: object = {}) => (await source().create(posts, { title: 'A', ...input })).data;
  const stored = (id: number) => blog.prisma.post.findUnique({ where: { id } });

  it('get the ids that Prisma makes up, in the order of the items', async () => {
    const emails = times(5, (at) => `${at}@example.com`);
    const created = await fromPrisma(blog.prisma.user).createMany(
      users,
      emails.map((email) => ({ email })),
    );
    expect(created.map(({ data }) => data)).toEqual(
      emails.map((email) => ({ id: expect.stringMatching(/^c\w{24}$/), email })),
    );
  });

  it('keep the order of new rows that have different fields', async () => {
    const items = times(100, (at) => ({ title: `${at}`, ...(at % 30 === 1 && { score: 0.1 + 0.2 }) }));
    const created = await source().createMany(posts, items);
    expect(created.map(({ data }) => data)).toMatchObject(items);
    await source().deleteMany(
      posts,
      created.map(({ data }) => data.id),
    );
    expect(await blog.prisma.post.count()).toBe(0);
  });

  it('move @updatedAt in every kind of change', async () => {
    const [first, second] = [await add(), await add()];
    await blog.prisma.tag.create({ data: { name: 'news' } });
    const changes = [
      () => source().update(posts, first.id, { title: 'B' }),
      () =>
        source().updateMany(
          posts,
          [first, second].map(({ id }) => ({ id, title: `${id}` })),
        ),
      () => source().update(posts, first.id, { tags: ['news'] }),
      () => source({ softDelete: 'deletedAt' }).delete(posts, first.id),
    ];
    for (const change of changes) {
      await blog.prisma.post.updateMany({ data: { updatedAt: LONG_AGO } });
      await change();
      expect((await stored(first.id)).updatedAt.getFullYear()).toBeGreaterThan(2020);
    }
    expect((await stored(first.id)).deletedAt.getFullYear()).toBeGreaterThan(2020);
  });

  it.each([{ increment: 100 }, { set: 7 }])('never run the value %j as an operation', async (views) => {
    class LooseDto {
      @ApiField({ type: 'integer' }) id!: number;
      @ApiField({ type: 'json' }) views!: unknown;
      @ApiField({ type: 'json', from: 'authorId' }) author!: unknown;
    }
    const { id } = await add({ views: 1 });
    expect(await refusal(source().update(posts, id, { views }))).toEqual([422, 'views']);
    expect(await refusal(source().update(ask(LooseDto), id, { views }))).toEqual([422, 'views']);
    expect((await stored(id)).views).toBe(1);
  });

  it.each([
    '"DbNull"',
    '"JsonNull"',
    '{"set":1}',
    '{"$type":"BigInt","value":"1"}',
    '{"__prismaRawParameters__":true,"values":1}',
    '{"a":{"__proto__":{"b":1}}}',
    '[0.30000000000000004,null]',
    'false',
  ])('store the JSON %s as it is', async (text) => {
    const { id, extra } = await add({ extra: JSON.parse(text) });
    expect(extra).toEqual(JSON.parse(text));
    expect(JSON.stringify(extra).length).toBe(text.length);
    await source().update(posts, id, { extra: 1 });
    expect((await source().update(posts, id, { extra: JSON.parse(text) })).data.extra).toEqual(extra);
  });

  it("store null in a Json field as the database's NULL", async () => {
    const { id } = await add({ extra: { a: 1 } });
    await source().update(posts, id, { extra: null });
    await add({ extra: null });
    expect(await blog.run('SELECT id FROM posts WHERE extra IS NULL')).toHaveLength(2);
  });

  it('survive half of a surrogate pair', async () => {
    expect(await refusal(add({ extra: { text: '\ud800' } }))).toEqual([422, 'extra']);
    expect(await refusal(add({ title: 'a\ud800' }))).toEqual([422, 'title']);
  });

  it('keep every digit of a float, and give a Decimal as Prisma does', async () => {
    for (const score of [0.1 + 0.2, 123456789.12345679, Number.MAX_VALUE, 5e-324])
      expect((await add({ score })).score).toBe(score);
    for (const price of ['1.5', '100', '0', '-0.001']) expect((await add({ price })).price).toBe(price);
  });

  it('keep the fractions of a number that follows a whole one', async () => {
    class PricedDto {
      @ApiField({ type: 'integer' }) id!: number;
      @ApiField({ type: 'number', from: 'extra.rate' }) rate!: number;
      @ApiField({ type: 'number' }) price!: number;
    }
    await add({ price: '2', extra: { rate: 2 } });
    await add({ price: '2.5', extra: { rate: 2.5 } });
    expect((await source().list(ask(PricedDto))).data).toMatchObject([
      { price: 2, rate: 2 },
      { price: 2.5, rate: 2.5 },
    ]);
  });

  it("call a mapped enum's members by their names", async () => {
    const [first, second] = [await add({ status: 'IN_REVIEW' }), await add()];
    expect([first.status, second.status]).toEqual(['IN_REVIEW', 'DRAFT']);
    expect((await source().list(ask(PostDto, 'status=IN_REVIEW'))).data).toEqual([first]);
    await source().updateMany(posts, [
      { id: first.id, status: 'LIVE' },
      { id: second.id, status: 'IN_REVIEW' },
    ]);
    expect([(await stored(first.id)).status, (await stored(second.id)).status]).toEqual(['LIVE', 'IN_REVIEW']);
  });

  it("share an implicit many-to-many relation with Prisma's own queries", async () => {
    const { id } = await blog.prisma.post.create({ data: { title: 'A', tags: { create: { name: 'old' } } } });
    await blog.prisma.tag.create({ data: { name: 'new' } });
    expect((await source().list(ask(PostDto, 'include=tags'))).data[0].tags).toEqual([{ name: 'old' }]);
    await source().update(posts, id, { tags: ['new'] });
    expect(await blog.prisma.tag.findMany({ where: { posts: { some: { id } } } })).toEqual([{ name: 'new' }]);
  });

  it('tell the two sides of an implicit relation to the same model apart', async () => {
    await blog.prisma.user.create({ data: { id: 'a', email: 'a', following: { create: { id: 'b', email: 'b' } } } });
    expect((await fromPrisma(blog.prisma.user).list(ask(UserDto, 'include=following,followers'))).data).toMatchObject([
      { id: 'a', following: [{ id: 'b' }], followers: [] },
      { id: 'b', following: [], followers: [{ id: 'a' }] },
    ]);
  });

  it("run a join model's defaults for a link, and add no link twice", async () => {
    class ReadPostDto extends PostDto {
      @ApiRelation(() => [UserDto], { include: true, write: 'link' }) readers?: UserDto[];
    }
    await blog.prisma.user.createMany({ data: ['a', 'b'].map((id) => ({ id, email: id })) });
    const [linking, { id }] = [source({ relations: { readers: { through: 'readings.user' } } }), await add()];
    await linking.link(ask(ReadPostDto), id, 'readers', ['a']);
    await linking.link(ask(ReadPostDto), id, 'readers', ['a', 'b']);
    expect(await blog.prisma.reading.findMany({ orderBy: { userId: 'asc' } })).toEqual(
      ['a', 'b'].map((userId) => ({ id: expect.stringMatching(/^[\da-f-]{36}$/), userId, postId: id })),
    );
  });

  it('find a row by a key that has a DateTime', async () => {
    const [samples, query] = [fromPrisma(blog.prisma.sample), ask(SampleDto)];
    const keys = ['2026-01-01T00:00:00.001Z', '2026-01-01T00:00:00.002Z'].map((at) => ({ sensor: 1, at }));
    await samples.createMany(
      query,
      keys.map((key) => ({ ...key, value: 0 })),
    );
    await samples.update(query, keys[0], { value: 1 });
    await samples.delete(query, keys[1]);
    expect(await blog.prisma.sample.findMany()).toEqual([{ sensor: 1, at: new Date(keys[0]!.at), value: 1 }]);
  });

  it('name the field of each broken constraint', async () => {
    const people = fromPrisma(blog.prisma.user);
    const { data: ann } = await people.create(users, { email: 'ann' });
    expect(await refusal(people.create(users, { email: 'ann' }))).toEqual([409, 'email']);
    expect(await refusal(people.create(users, {}))).toEqual([422, 'email']);
    expect(await refusal(add({ authorId: 'nobody' }))).toEqual([422, 'authorId']);
    expect(await refusal(add({ title: null }))).toEqual([422, 'title']);
    await add({ authorId: ann.id });
    expect(await refusal(people.delete(users, ann.id))).toEqual([409]);
  });

  it('refuse more values than a statement takes without a 500', async () => {
    const query = ListQuery.for(PostDto).where({ id: { in: times(70_000, (at) => at) } });
    expect((await refusal(source().list(query)))[0]).toBe(422);
  });

  it('can be views, which are only read', async () => {
    const [{ id }, headlines] = [await add(), fromPrisma(blog.prisma.headline)];
    expect((await headlines.list(ask(HeadlineDto))).data).toEqual([{ id, title: 'A' }]);
    await expect(headlines.create(ask(HeadlineDto), { title: 'B' })).rejects.toThrow('Prisma cannot write to a view');
  });

  it('have no column for a field that the client ignores', async () => {
    class LegacyDto extends UserDto {
      @ApiField() legacy!: string;
    }
    await expect(fromPrisma(blog.prisma.user).list(ask(LegacyDto))).rejects.toThrow(
      'User.legacy: the entity has no such column',
    );
  });

  it.each(platforms)('serve a resource on %s', async (platform) => {
    const server = await serve(platform, { controllers: [resourceOf(PostDto, source({ softDelete: 'deletedAt' }))] });
    try {
      const created = await server.send('POST', '/posts', { title: 'A', shownAt: '2026-01-01T02:00:00+02:00' });
      const body = created.body.data;
      expect(body).toMatchObject({ title: 'A', status: 'DRAFT', shownAt: '2026-01-01T00:00:00.000Z' });
      expect((await server.send('PATCH', `/posts/${body.id}`, { views: { increment: 1 } })).status).toBe(422);
      expect((await server.get('/posts?shownAt[gte]=2026-01-01')).body.data).toEqual([body]);
      expect((await server.send('DELETE', `/posts/${body.id}`)).status).toBe(200);
      expect([(await server.get(`/posts/${body.id}`)).status, await blog.prisma.post.count()]).toEqual([404, 1]);
    } finally {
      await server.close();
    }
  });
});

eachOrSkip(everyClient.filter(([, engine]) => engine === 'sqlite'))('Prisma %s on %s', (version, engine) => {
  describe('with dates', () => {
    const blog = useBlog(version, engine);
    const instants = [
      '1969-12-31T23:59:59.999Z',
      '2024-01-02T00:00:00.000Z',
      '2024-01-02T00:00:00.005Z',
      '2024-01-02T00:00:01.000Z',
    ];

    it.each([['iso8601'], ['unixepoch-ms'], ['iso8601', 'unixepoch-ms']].map((formats) => [formats]))(
      'filters, sorts and pages a column that holds %j',
      async (formats) => {
        const clients = formats.map((timestampFormat) => blog.connect({ adapter: { timestampFormat } }));
        for (const [at, shownAt] of [...instants.entries()].reverse())
          await clients[at % clients.length].post.create({ data: { title: 'A', shownAt } });
        const source = fromPrisma(clients[0].post);
        const found = async (url: string) =>
          (await source.list(ask(PostDto, `order_by=shownAt&${url}`))).data.map(({ shownAt }) => shownAt);

        for (const [at, instant] of instants.entries()) {
          expect(await found(`shownAt=${instant}`)).toEqual([instant]);
          expect(await found(`shownAt[gt]=${instant}`)).toEqual(instants.slice(at + 1));
          expect(await found(`shownAt[lte]=${instant}`)).toEqual(instants.slice(0, at + 1));
        }
        const walked: unknown[] = [];
        for await (const batch of source.pages(ask(PostDto, 'order_by=-shownAt'), { size: 1 }))
          walked.push(...batch.data.map(({ shownAt }) => shownAt));
        expect(walked).toEqual(instants.toReversed());
      },
    );

    it.each([
      ['iso8601', `'2024-01-02T00:00:00.005+00:00'`],
      ['unixepoch-ms', '1704153600005'],
    ])('writes them as %s where the adapter does', async (timestampFormat, quoted) => {
      const source = fromPrisma(blog.connect({ adapter: { timestampFormat } }).post);
      const items = [{ title: 'A', shownAt: instants[2] }, { title: 'B' }, { title: 'C' }];
      const [, ...changed] = await source.createMany(posts, items);
      await source.updateMany(
        posts,
        changed.map(({ data: { id } }) => ({ id, title: `${id}`, shownAt: instants[2] })),
      );
      expect(await blog.run('SELECT DISTINCT quote("shownAt") AS quoted FROM posts')).toEqual([{ quoted }]);
    });

    it('reads the text of CURRENT_TIMESTAMP as UTC', async () => {
      await blog.run(`INSERT INTO posts (title, "shownAt", "updatedAt") VALUES ('A', '2024-01-02 00:00:01', 0)`);
      const { data } = await fromPrisma(blog.prisma.post).list(ask(PostDto, `shownAt=${instants[3]}`));
      expect(data).toMatchObject([{ shownAt: instants[3], updatedAt: '1970-01-01T00:00:00.000Z' }]);
    });
  });

  describe('with relationMode = "prisma"', () => {
    const blog = useBlog(version, engine, { hasForeignKeys: false });

    it('refuses a key that leads to no row', async () => {
      const source = fromPrisma(blog.prisma.post);
      await blog.prisma.user.create({ data: { id: 'a', email: 'a' } });
      const items = ['a', 'nobody'].map((authorId) => ({ title: 'A', authorId }));
      expect(await refusal(source.createMany(posts, items))).toEqual([422, '1.authorId']);
      const { data } = await source.create(posts, items[0]!);
      expect(await refusal(source.update(posts, data.id, items[1]!))).toEqual([422, 'authorId']);
    });

    it("runs Prisma's referential actions", async () => {
      const post = { title: 'A', author: { create: { id: 'a', email: 'a' } }, readings: { create: { userId: 'a' } } };
      const { id } = await blog.prisma.post.create({ data: post });
      expect(await refusal(fromPrisma(blog.prisma.user).delete(users, 'a'))).toEqual([409]);
      await fromPrisma(blog.prisma.post).delete(posts, id);
      expect(await blog.prisma.reading.count()).toBe(0);
    });
  });
});
