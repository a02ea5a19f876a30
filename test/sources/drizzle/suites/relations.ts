import { ApiField, ApiFilter, ApiRelation, ListQuery, type Related } from 'nestjs-apivalk';
import { refusal } from '../../conformance/shelter/sources';
import type { Driver } from '../drivers';

class TagDto {
  @ApiField({ type: 'integer' }) id!: number;
}

class ProfileDto {
  @ApiField({ type: 'integer', readOnly: false }) id!: number;
}

class PostDto {
  @ApiField({ type: 'integer', readOnly: false }) id!: number;
  @ApiFilter() state!: string;
  @ApiField({ type: 'integer' }) authorId?: number;
  @ApiField({ type: 'integer' }) edits?: number;
  @ApiRelation(() => [TagDto], { write: 'link' }) tags?: TagDto[];
}

class UserDto {
  @ApiField({ type: 'integer', readOnly: false }) id!: number;
  @ApiRelation(() => ProfileDto, { write: 'nested' }) profile?: Related<ProfileDto>;
  @ApiRelation(() => [PostDto]) posts?: PostDto[];
}

export function describeRelations(driver: Driver): void {
  const { fromDrizzle, orm, version, int, text, run, open } = driver;

  describe('relations', () => {
    const users = driver.table('users', { id: int().primaryKey() });
    const profiles = driver.table('profiles', { id: int().primaryKey(), userId: int('user_id').notNull() });
    const posts = driver.table('posts', {
      id: int().primaryKey(),
      state: text('status').notNull(),
      authorId: int('author_id'),
      edits: int().$onUpdate(() => orm.sql`7`),
    });
    const tags = driver.table('tags', { id: int().primaryKey() });
    const taggings = driver.table('taggings', {
      id: text()
        .primaryKey()
        .$defaultFn(() => crypto.randomUUID()),
      postId: int('post_id').notNull(),
      tagId: int('tag_id').notNull(),
    });
    const tables = { users, profiles, posts, tags, taggings };

    const schema = () => ({
      ...tables,
      ofUsers: orm.relations(users, ({ one, many }) => ({
        profile: one(profiles, { fields: [users.id], references: [profiles.userId] }),
        posts: many(posts),
        unclear: many(tags),
      })),
      ofPosts: orm.relations(posts, ({ one, many }) => ({
        author: one(users, { fields: [posts.authorId], references: [users.id] }),
        taggings: many(taggings),
        unclear: one(profiles),
      })),
      ofTaggings: orm.relations(taggings, ({ one }) => ({
        post: one(posts, { fields: [taggings.postId], references: [posts.id] }),
        tag: one(tags, { fields: [taggings.tagId], references: [tags.id] }),
      })),
    });
    const relations = (where: object) =>
      orm.defineRelations(tables, (r) => ({
        users: {
          profile: r.one.profiles({ from: r.users.id, to: r.profiles.userId }),
          posts: r.many.posts({ from: r.users.id, to: r.posts.authorId, ...where }),
        },
        posts: {
          author: r.one.users(),
          tags: r.many.tags({ from: r.posts.id.through(r.taggings.postId), to: r.tags.id.through(r.taggings.tagId) }),
        },
      }));
    const through = (path: string) => version === '0.45' && { relations: { [path]: { through: 'taggings.tag' } } };
    function sources(where: object = {}) {
      const db = open(version === '0.45' ? { schema: schema() } : { relations: relations(where) });
      const [ofUsers, ofPosts] = [{ ...through('posts.tags') }, { ...through('tags') }];
      return { db, users: fromDrizzle(db, users, ofUsers), posts: fromDrizzle(db, posts, ofPosts) };
    }

    beforeAll(() =>
      run(
        'CREATE TABLE users (id integer PRIMARY KEY)',
        'CREATE TABLE profiles (id integer PRIMARY KEY, user_id integer NOT NULL UNIQUE)',
        `CREATE TABLE posts (id integer PRIMARY KEY, status varchar(40) NOT NULL, author_id integer, edits integer,
          FOREIGN KEY (author_id) REFERENCES users (id))`,
        'CREATE TABLE tags (id integer PRIMARY KEY)',
        'CREATE TABLE taggings (id varchar(40) PRIMARY KEY, post_id integer, tag_id integer, UNIQUE (post_id, tag_id))',
        'INSERT INTO tags VALUES (1), (2)',
      ),
    );
    beforeEach(() =>
      run(
        ...['taggings', 'posts', 'profiles', 'users'].map((name) => `DELETE FROM ${name}`),
        'INSERT INTO users VALUES (1), (2)',
        "INSERT INTO posts VALUES (1, 'it''s $1?', 1, 0), (2, 'draft', 1, 0), (3, 'draft', 2, 0)",
      ),
    );

    it("insert links with their join table's defaults, and move the row's $onUpdate", async () => {
      const { db, posts } = sources();
      const { data } = await posts.update(ListQuery.for(PostDto).include('tags'), 1, { tags: [1, 2] });
      expect(data).toMatchObject({ edits: 7, tags: [{ id: 1 }, { id: 2 }] });
      expect((await db.select().from(taggings)).map(({ id }) => id.length)).toEqual([36, 36]);
    });

    it('write a to-one relation whose key is on the other side, although this side names the columns', async () => {
      const { db, users } = sources();
      await users.create(ListQuery.for(UserDto), { id: 3, profile: { id: 9 } });
      expect(await db.select().from(profiles)).toEqual([{ id: 9, userId: 3 }]);
    });

    it('name the field of a reference that leads nowhere', async () => {
      expect(await refusal(sources().posts.update(ListQuery.for(PostDto), 1, { authorId: 9 }))).toEqual([
        422,
        'authorId',
      ]);
    });

    if (version === '0.45') {
      it('whose columns the schema does not tell are refused', async () => {
        class UnclearDto {
          @ApiField({ type: 'integer' }) id!: number;
          @ApiRelation(() => [TagDto]) unclear?: TagDto[];
        }
        await expect(sources().users.list(ListQuery.parse(UnclearDto, 'include=unclear'))).rejects.toThrow(
          'users.unclear: the schema does not tell which columns it joins',
        );
      });
      return;
    }

    it.each([
      ['a value', { state: "it's $1?" }],
      ['operators', { OR: [{ id: { lt: 2 } }, { NOT: { state: { in: ['draft', "it's $1?"] } } }] }],
      ['raw SQL', { RAW: (table) => orm.sql`length(${table.state}) > ${5}` }],
    ])('apply a where of %s to includes, filters and counts', async (_, where) => {
      class CountedDto extends UserDto {
        @ApiField({ count: 'posts' }) total!: number;
      }
      const list = async (url: string) => (await sources({ where }).users.list(ListQuery.parse(CountedDto, url))).data;
      const rows = await list('include=posts');
      expect(rows.map(({ total, posts }) => [total, posts.map(({ id }) => id)])).toEqual([
        [1, [1]],
        [0, []],
      ]);
      expect(await list('posts.state=draft')).toEqual([]);
    });

    it('link and unlink only rows that pass a where', async () => {
      class LinkingDto {
        @ApiField({ type: 'integer' }) id!: number;
        @ApiRelation(() => [TagDto], { write: 'link' }) posts?: TagDto[];
      }
      const { db, users } = sources({ where: { state: 'draft' } });
      expect((await refusal(users.update(ListQuery.for(LinkingDto), 2, { posts: [1] })))[0]).toBe(422);
      await users.update(ListQuery.for(LinkingDto), 1, { posts: [] });
      expect((await db.select().from(posts).orderBy(posts.id)).map(({ authorId }) => authorId)).toEqual([1, null, 2]);
    });

    it('refuse a where that Drizzle cannot compile', async () => {
      const { users } = sources({ where: { missing: 1 } });
      await expect(users.list(ListQuery.parse(UserDto, 'include=posts'))).rejects.toThrow(
        'users.posts: its where cannot be applied',
      );
    });

    it('refuse a where that is taken over from the reverse relation, but only where a DTO uses it', async () => {
      class AuthoredDto {
        @ApiField({ type: 'integer' }) id!: number;
        @ApiRelation(() => TagDto) author?: Related<TagDto>;
      }
      const { posts } = sources({ where: { state: 'draft' } });
      await expect(posts.list(ListQuery.parse(AuthoredDto, 'include=author'))).rejects.toThrow(
        'Give it its own from and to',
      );
      expect((await posts.update(ListQuery.for(PostDto), 1, { state: 'new' })).data.state).toBe('new');
    });
  });
}
