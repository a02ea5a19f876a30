import dataProvider from '@refinedev/simple-rest';
import { reactAdminSyntax, refineSyntax } from 'nestjs-apivalk/syntaxes';
import simpleRestProvider from 'ra-data-simple-rest';
import { platforms, useServer } from '../../support/serve';
import { post, usePosts } from './resources';

// The provider uses only ra-core's real fetch module. The package's index would load React and all its hooks.
jest.mock('ra-core', () => ({
  fetchUtils: jest.requireActual(require.resolve('ra-core').replace(/index(\.\w+)$/, 'dataProvider/fetch$1')),
}));

const idsOf = ({ data }: { data: any[] }) => data.map(({ id }) => id);
const manyIds = Array.from({ length: 130 }, (_, at) => at + 11);

describe.each(platforms)('ra-data-simple-rest on %s', (platform) => {
  const { rows, controllers } = usePosts();
  const server = useServer(platform, { controllers, options: { syntax: reactAdminSyntax(), strict: true } });
  const client = () => simpleRestProvider(server.origin);
  const paging = { pagination: { page: 2, perPage: 3 }, sort: { field: 'id', order: 'DESC' as const } };

  it('getList filters, searches, sorts and pages', async () => {
    const list = await client().getList('posts', { ...paging, filter: { q: 'post 1', views_gte: 6 } });
    expect([idsOf(list), list.total]).toEqual([[125, 118, 111], 9]);
  });

  it('getList works with no parameters, and with no rows', async () => {
    expect(await client().getList('posts', {})).toMatchObject({ data: { length: 10 }, total: 150 });
    expect(await client().getList('posts', { filter: { views: 99 } })).toEqual({ data: [], total: 0 });
  });

  it('getOne gets a record, and what it embeds', async () => {
    expect(await client().getOne('posts', { id: 3 })).toEqual({ data: post(3) });
    const { data } = await client().getOne('posts', { id: 3, meta: { embed: ['author'] } });
    expect(data.author).toEqual({ id: 1, name: 'Ann Lee' });
    await expect(client().getOne('posts', { id: 999 })).rejects.toMatchObject({ status: 404 });
  });

  it('getMany gets more rows than a page may have, or none', async () => {
    expect(idsOf(await client().getMany('posts', { ids: manyIds }))).toEqual(manyIds);
    expect(await client().getMany('posts', { ids: [] })).toEqual({ data: [] });
  });

  it("getManyReference pages one author's rows", async () => {
    const list = await client().getManyReference('posts', { ...paging, target: 'author_id', id: 1, filter: {} });
    expect([idsOf(list), list.total]).toEqual([[141, 138, 135], 50]);
  });

  it('create returns the record with its id', async () => {
    const { data } = await client().create('posts', { data: { title: 'New', views: 0 } });
    expect(data).toMatchObject({ id: 151, title: 'New' });
    expect(rows.at(-1)).toMatchObject({ id: 151, title: 'New' });
  });

  it('create rejects with a message for each field', async () => {
    await expect(client().create('posts', { data: { title: 'x'.repeat(21), views: -1 } })).rejects.toMatchObject({
      status: 422,
      message: 'Validation failed',
      body: { errors: { title: expect.stringContaining('20'), views: expect.stringContaining('0') } },
    });
  });

  it('update takes the whole record back, with its read-only fields and what was embedded', async () => {
    const { data: previousData } = await client().getOne('posts', { id: 3, meta: { embed: ['author'] } });
    const data = { ...previousData, title: 'Changed', slug: 'forged' };
    const changed = { ...post(3), title: 'Changed' };
    expect(await client().update('posts', { id: 3, data, previousData })).toEqual({ data: changed });
    expect(rows[2]).toMatchObject(changed);
  });

  it('updateMany changes only the fields that it sends', async () => {
    expect(await client().updateMany('posts', { ids: [1, 2], data: { views: 50 } })).toEqual({ data: [1, 2] });
    expect(rows.slice(0, 3)).toMatchObject([{ ...post(1), views: 50 }, { ...post(2), views: 50 }, post(3)]);
  });

  it('delete returns the removed record', async () => {
    expect(await client().delete('posts', { id: 1 })).toEqual({ data: post(1) });
    expect(rows[0]).toMatchObject(post(2));
  });

  it('deleteMany returns the removed ids', async () => {
    expect(await client().deleteMany('posts', { ids: [1, 2] })).toEqual({ data: [1, 2] });
    expect(rows[0]).toMatchObject(post(3));
  });
});

describe.each(platforms)('@refinedev/simple-rest on %s', (platform) => {
  const { rows, controllers } = usePosts(refineSyntax());
  const server = useServer(platform, { controllers, options: { strict: true } });
  const client = () => dataProvider(server.origin);
  const resource = 'posts';

  it('getList filters, searches, sorts and pages', async () => {
    const list = await client().getList({
      resource,
      pagination: { currentPage: 2, pageSize: 2 },
      sorters: [
        { field: 'views', order: 'desc' },
        { field: 'id', order: 'asc' },
      ],
      filters: [
        { field: 'q', operator: 'eq', value: 'post' },
        { field: 'title', operator: 'contains', value: 't 1' },
        { field: 'id', operator: 'gte', value: 11 },
        { field: 'id', operator: 'lte', value: 19 },
        { field: 'views', operator: 'ne', value: 5 },
        { field: 'author_id', operator: 'in', value: [2, 3] },
      ],
    });
    expect([idsOf(list), list.total]).toEqual([[17, 16], 5]);
  });

  it('getOne gets a record, or rejects with the status and message', async () => {
    expect(await client().getOne({ resource, id: 3 })).toEqual({ data: post(3) });
    await expect(client().getOne({ resource, id: 999 })).rejects.toMatchObject({
      statusCode: 404,
      message: expect.any(String),
    });
  });

  it('getMany gets more rows than a page may have', async () => {
    expect(idsOf(await client().getMany({ resource, ids: manyIds }))).toEqual(manyIds);
  });

  it('create returns the record with its id, or rejects', async () => {
    expect((await client().create({ resource, variables: { title: 'New', views: 0 } })).data).toMatchObject({
      id: 151,
    });
    await expect(client().create({ resource, variables: { views: -1 } })).rejects.toMatchObject({ statusCode: 422 });
    expect(rows).toHaveLength(151);
  });

  it('update changes the fields that it sends', async () => {
    const changed = { ...post(3), views: 50 };
    expect(await client().update({ resource, id: 3, variables: { views: 50 } })).toEqual({ data: changed });
    expect(rows[2]).toMatchObject(changed);
  });

  it('deleteOne returns the removed record', async () => {
    expect(await client().deleteOne({ resource, id: 1 })).toEqual({ data: post(1) });
    expect(rows[0]).toMatchObject(post(2));
  });

  it("custom reaches the list at getApiUrl's address", async () => {
    const list = await client().custom<any>({
      url: `${client().getApiUrl()}/posts`,
      method: 'get',
      filters: [{ field: 'id', operator: 'lte', value: 3 }],
      sorters: [{ field: 'id', order: 'desc' }],
    });
    expect(idsOf(list)).toEqual([3, 2, 1]);
  });
});
