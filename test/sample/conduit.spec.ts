import { createApp } from '../../sample/conduit/create-app';

describe('the Conduit sample', () => {
  let app: Awaited<ReturnType<typeof createApp>>;
  let ann: string, bob: string;

  async function send(method: string, path: string, token?: string, body?: object) {
    const response = await fetch(`${await app.getUrl()}/api${path}`, {
      method,
      headers: {
        ...(token && { authorization: `Token ${token}` }),
        ...(body && { 'content-type': 'application/json' }),
      },
      body: JSON.stringify(body),
    });
    const text = await response.text();
    return { status: response.status, body: text ? JSON.parse(text) : undefined };
  }
  const account = (username: string) => ({ username, email: `${username}@example.com`, password: 'long enough' });
  const register = async (name: string) => (await send('POST', '/users', '', { user: account(name) })).body.user.token;
  const write = async (token: string, title: string, tagList: string[] = []) =>
    (await send('POST', '/articles', token, { article: { title, description: 'About', body: 'Text', tagList } })).body
      .article;
  const titles = async (path: string, token?: string) =>
    (await send('GET', path, token)).body.articles.map(({ title }: any) => title).sort();

  beforeEach(async () => {
    app = await createApp(undefined, { logger: ['error'], abortOnError: false, forceCloseConnections: true });
    await app.listen(0, '127.0.0.1');
    [ann, bob] = [await register('ann'), await register('bob')];
  });
  afterEach(() => app.close());

  it("signs in with a changed password, and sends only the caller's own record", async () => {
    const { body } = await send('PUT', '/user', bob, { user: { bio: 'Hello', password: 'another one' } });
    expect(body.user).toEqual({
      username: 'bob',
      email: 'bob@example.com',
      bio: 'Hello',
      image: '',
      token: expect.any(String),
    });
    const login = async (password: string) =>
      (await send('POST', '/users/login', '', { user: { email: 'bob@example.com', password } })).status;
    expect([await login('long enough'), await login('another one')]).toEqual([401, 200]);
    expect((await send('GET', '/user', ann)).body.user.bio).toBe('');
    expect((await send('GET', '/user')).status).toBe(401);
  });

  it('lets anyone read an article, and only its author change it', async () => {
    const { slug } = await write(ann, 'First');
    expect((await send('PUT', `/articles/${slug}`, bob, { article: { body: 'Mine' } })).status).toBe(403);
    expect((await send('DELETE', `/articles/${slug}`, bob)).status).toBe(403);
    expect((await send('GET', `/articles/${slug}`)).body.article).toMatchObject({
      body: 'Text',
      author: { username: 'ann', following: false },
    });
    const changed = await send('PUT', `/articles/${slug}`, ann, { article: { body: 'Better' } });
    expect(changed.body.article).toMatchObject({ title: 'First', body: 'Better' });
    expect((await send('DELETE', `/articles/${slug}`, ann)).status).toBe(204);
    expect((await send('GET', `/articles/${slug}`)).status).toBe(404);
  });

  it('shares tags between articles, and filters by tag and author', async () => {
    await write(ann, 'First', ['cats', 'dogs']);
    await write(bob, 'Second', ['dogs']);
    expect((await send('GET', '/tags')).body).toEqual({ tags: ['cats', 'dogs'] });
    expect(await titles('/articles?tag=dogs')).toEqual(['First', 'Second']);
    expect(await titles('/articles?tag=dogs&author=bob')).toEqual(['Second']);
    expect((await send('GET', '/articles?limit=1')).body.articlesCount).toBe(2);
  });

  it('counts a favorite once, and flags it for its caller alone', async () => {
    const { slug } = await write(ann, 'First');
    const seen = async (method: string, path: string, token?: string) => {
      const { favorited, favoritesCount } = (await send(method, `/articles/${slug}${path}`, token)).body.article;
      return [favorited, favoritesCount];
    };
    await seen('POST', '/favorite', bob);
    expect(await seen('POST', '/favorite', bob)).toEqual([true, 1]);
    expect([await seen('GET', '', ann), await seen('GET', '')]).toEqual([
      [false, 1],
      [false, 1],
    ]);
    expect(await titles('/articles?favorited=bob')).toEqual(['First']);
    expect(await seen('DELETE', '/favorite', bob)).toEqual([false, 0]);
  });

  it('feeds each caller the authors whom that caller follows', async () => {
    await write(ann, 'First');
    await write(bob, 'Second');
    expect((await send('POST', '/profiles/ann/follow', bob)).body.profile.following).toBe(true);
    expect([await titles('/articles/feed', bob), await titles('/articles/feed', ann)]).toEqual([['First'], []]);
    expect((await send('GET', '/articles/feed')).status).toBe(401);
    await send('DELETE', '/profiles/ann/follow', bob);
    expect(await titles('/articles/feed', bob)).toEqual([]);
  });

  it('keeps comments under their article and their author', async () => {
    const [first, second] = [await write(ann, 'First'), await write(ann, 'Second')];
    const comments = `/articles/${first.slug}/comments`;
    const { id } = (await send('POST', comments, bob, { comment: { body: 'Nice' } })).body.comment;
    expect((await send('GET', comments)).body.comments).toMatchObject([{ body: 'Nice', author: { username: 'bob' } }]);
    expect((await send('GET', '/articles/missing/comments')).status).toBe(404);
    expect((await send('DELETE', `/articles/${second.slug}/comments/${id}`, bob)).status).toBe(404);
    expect((await send('DELETE', `${comments}/${id}`, ann)).status).toBe(403);
    expect((await send('DELETE', `${comments}/${id}`, bob)).status).toBe(204);
  });
});
