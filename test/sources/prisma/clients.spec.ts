import { fromPrisma } from 'nestjs-apivalk/prisma';
import { eachOrSkip } from '../../support/databases';
import { ask, everyClient, posts, refusal, TagDto, useBlog, users } from './blog';

const passOn = ({ args, query }) => query(args);

it.each([undefined, {}, { findMany() {} }])('refuses %p, which is no model', (delegate: any) => {
  expect(() => fromPrisma(delegate)).toThrow('its argument is no model of a Prisma client');
});

eachOrSkip(everyClient.filter(([, engine]) => engine === 'sqlite'))(
  'a client of Prisma %s on %s',
  (version, engine) => {
    const blog = useBlog(version, engine);
    const extended = (extension: object) => blog.prisma.$extends(extension);

    describe('that SQL would bypass', () => {
      it.each([
        ['the extension of Post.findMany', { query: { post: { findMany: passOn } } }],
        ['the extension of Post.findMany', { query: { $allModels: { $allOperations: passOn } } }],
        ['the extension of Post.findMany', { query: { $allOperations: passOn } }],
        ['the extension of Post.findFirst', { model: { post: { findFirst() {} } } }],
        ['the extension of Tag.count', { query: { tag: { count: passOn } } }],
        ['the extension of $queryRawUnsafe', { query: { $queryRawUnsafe: passOn } }],
        ['the result extension of User.email', { result: { user: { email: { compute: () => '***' } } } }],
      ])('is refused for %s', async (named, extension) => {
        const client = extended(extension);
        expect(() => fromPrisma(client.post)).toThrow(named);
        expect(() => fromPrisma(client.$extends({}).post)).toThrow(named);
        await client.$transaction(async (inner) => expect(() => fromPrisma(inner.post)).toThrow(named));
      });

      it('is refused for an omit on a related model, until each kind is restated', async () => {
        const client = blog.connect({ omit: { user: { password: true, email: false } } });
        expect(() => fromPrisma(client.post)).toThrow(
          "fromPrisma(Post): it reads with SQL of its own, which would bypass the omit of User.password. Restate each omitted field by keeping it out of responses. Then pass the option { restated: ['omit'] }.",
        );
        expect((await fromPrisma(client.post, { restated: ['omit'] }).list(posts)).total).toBe(0);
        const filtered = client.$extends({ query: { post: { findMany: passOn } } });
        expect(() => fromPrisma(filtered.post, { restated: ['omit'] })).toThrow("{ restated: ['query', 'omit'] }");
      });

      it('is accepted where no relation leads to the model, or a result only gains a field', () => {
        expect(() => fromPrisma(extended({ query: { post: { findMany: passOn } } }).sample)).not.toThrow();
        expect(() => fromPrisma(extended({ result: { post: { teaser: { compute: () => '' } } } }).post)).not.toThrow();
      });
    });

    describe('with extensions of writes', () => {
      it('runs them for each row', async () => {
        const heard: string[] = [];
        function shout({ operation, args, query }) {
          heard.push(operation);
          return query({ ...args, ...(args.data && { data: { ...args.data, title: args.data.title.toUpperCase() } }) });
        }
        const source = fromPrisma(extended({ query: { post: { create: shout, update: shout, delete: shout } } }).post);
        const created = await source.createMany(posts, [{ title: 'a' }, { title: 'b' }]);
        const changed = await source.updateMany(
          posts,
          created.map(({ data: { id, title } }) => ({ id, title: `${title}x` })),
        );
        await source.delete(posts, created[0]!.data.id);
        expect(changed.map(({ data }) => data.title)).toEqual(['AX', 'BX']);
        expect(heard).toEqual(['create', 'create', 'update', 'update', 'delete']);
      });

      it('runs them in a transaction that another client has begun, and finds a row whose id they hide', async () => {
        const client = extended({
          query: { user: { create: ({ args, query }) => query({ ...args, data: { ...args.data, password: 'set' } }) } },
          result: { user: { id: { compute: () => 'hidden' } } },
        });
        const source = fromPrisma(client.user, { restated: ['result'] });
        const undone = fromPrisma<any>(blog.prisma.post).transaction(async ({ handle }) => {
          const { data } = await source.create(users, { email: 'a' });
          expect(await handle.user.findMany()).toEqual([{ id: data.id, email: 'a', password: 'set' }]);
          throw new Error('Undone');
        });
        await expect(undone).rejects.toThrow('Undone');
        expect(await blog.prisma.user.count()).toBe(0);
      });

      it('gives a 404 for a row that they rule out', async () => {
        const update = ({ args, query }) => query({ ...args, where: { ...args.where, views: 1 } });
        const source = fromPrisma(extended({ query: { post: { update } } }).post);
        const { data } = await source.create(posts, { title: 'A' });
        expect(await refusal(source.update(posts, data.id, { title: 'B' }))).toEqual([404]);
      });

      it('refuses one that would take the write out of its transaction', async () => {
        const other = blog.prisma;
        const create = async ({ args, query }) =>
          (await other.$transaction([other.$queryRaw`SELECT 1`, query(args)]))[1];
        const source = fromPrisma(extended({ query: { tag: { create } } }).tag);
        await expect(source.create(ask(TagDto), { name: 'a' })).rejects.toThrow('in a $transaction of its own');
        expect(await other.tag.count()).toBe(0);
      });

      it('has all its extensions on the handle', async () => {
        const model = {
          tag: {
            add(this: any, name: string) {
              return this.$parent.tag.create({ data: { name } });
            },
          },
        };
        const source = fromPrisma<any>(extended({ model }).tag);
        await source.handle.tag.add('kept');
        const undone = source.transaction(({ handle }) =>
          handle.tag.add('lost').then(() => Promise.reject(new Error('Undone'))),
        );
        await expect(undone).rejects.toThrow('Undone');
        expect(await blog.prisma.tag.findMany()).toEqual([{ name: 'kept' }]);
      });
    });

    it('may be of a subclass', async () => {
      class PrismaService extends blog.PrismaClient {}
      const client: any = new (PrismaService as any)({ adapter: blog.prisma._engineConfig.adapter });
      expect((await fromPrisma(client.post).create(posts, { title: 'A' })).data.title).toBe('A');
      await client.$disconnect();
    });

    describe('whose private fields have moved', () => {
      it('needs the schema as an option', async () => {
        const client = blog.connect();
        client._engineConfig = { ...client._engineConfig, inlineSchema: undefined };
        expect(() => fromPrisma(client.post)).toThrow(
          "Pass it as an option: { schema: readFileSync('prisma/schema.prisma'",
        );
        expect(() => fromPrisma(client.post, { schema: 'prisma/schema.prisma' })).toThrow('takes the text, not a path');
        expect((await fromPrisma(client.post, { schema: blog.schema }).list(posts)).total).toBe(0);
      });

      it('is refused if its extensions cannot be seen', () => {
        const client = blog.connect();
        client._extensions.getAllComputedFields = undefined;
        expect(() => fromPrisma(client.post)).toThrow("fromPrisma cannot see a client's extensions");
      });

      it('is taken to have an omit', () => {
        const client = blog.connect();
        delete client._originalClient._globalOmit;
        expect(() => fromPrisma(client.post)).toThrow("{ restated: ['omit'] }");
      });
    });

    it('is refused without a driver adapter, or for another database', () => {
      const client = blog.connect();
      expect(() => fromPrisma(client.post, { schema: blog.schema.replace('"sqlite"', '"sqlserver"') })).toThrow(
        'the provider "sqlserver" is not supported',
      );
      client._engineConfig = { ...client._engineConfig, adapter: undefined };
      expect(() => fromPrisma(client.post)).toThrow('neither with the Rust engine nor with Accelerate');
    });
  },
);
