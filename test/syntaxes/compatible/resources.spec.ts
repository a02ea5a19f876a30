import { platforms, useServer } from '../../support/serve';
import { rowsOf } from './library';
import { post, usePosts } from './resources';
import { compatible, names } from './syntaxes';

describe.each(names.map((name, at) => [name, platforms[at % 2]!] as const))(
  'a resource in %s on %s',
  (name, platform) => {
    const server = useServer(platform, { controllers: usePosts(compatible[name][0]).controllers });
    const wrapped = (record: object) => (name === 'reactAdmin' || name === 'refine' ? record : { data: record });

    it('lists, views, creates, updates and deletes', async () => {
      expect(rowsOf((await server.send('GET', '/posts')).body)[0]).toEqual(post(1));
      expect((await server.send('GET', '/posts/2')).body).toEqual(wrapped(post(2)));
      expect((await server.send('POST', '/posts', { title: 'New', views: 0 })).body).toMatchObject(
        wrapped({ id: 151 }),
      );
      expect((await server.send('PATCH', '/posts/2', { views: 9 })).body).toEqual(wrapped({ ...post(2), views: 9 }));
      expect((await server.send('DELETE', '/posts/3')).body).toEqual(wrapped(post(3)));
      expect((await server.send('GET', '/posts/3')).status).toBe(404);
    });

    it("refuses a bad body with the format's status", async () => {
      const { status } = await server.send('POST', '/posts', { title: 'New', views: -1 });
      expect(status).toBe(name === 'apiFilters' || name === 'nestjsPaginate' ? 400 : 422);
    });

    it("narrows a record with the format's own parameter", async () => {
      const query = name === 'nestjsPaginate' ? 'select=title' : 'fields=id,title';
      expect((await server.send('GET', `/posts/2?${query}`)).body).toEqual(wrapped({ id: 2, title: 'Post 2' }));
    });
  },
);
