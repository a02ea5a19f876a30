import { createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { Module } from '@nestjs/common';
import { ClsPluginTransactional, TransactionHost } from '@nestjs-cls/transactional';
import { fromPrisma } from 'nestjs-apivalk/prisma';
import { fromSql } from 'nestjs-apivalk/sql';
import { ClsModule } from 'nestjs-cls';
import { eachOrSkip } from '../../support/databases';
import { create } from '../../support/serve';
import { ask, everyClient, posts, refusal, TagDto, useBlog } from './blog';
import { load } from './installed';

const tags = ask(TagDto);

eachOrSkip(everyClient)('the transactions of Prisma %s on %s', (version, engine) => {
  const blog = useBlog(version, engine);
  let prisma: any;
  // With one connection, a source that did not join would wait for ever.
  beforeAll(
    () => void (prisma = blog.connect({ driver: engine === 'postgres' ? { max: 1 } : { connectionLimit: 1 } })),
  );

  const names = async () => (await prisma.tag.findMany({ orderBy: { name: 'asc' } })).map(({ name }) => name);
  const undo = () => Promise.reject(new Error('Undone'));

  async function expectJoined(inTransaction: (work: (client: any) => Promise<unknown>) => Promise<unknown>) {
    await inTransaction(async (client) => {
      const source = fromPrisma(client.tag);
      await Promise.all(['a', 'b'].map((name) => source.create(tags, { name })));
      expect(await refusal(source.createMany(tags, [{ name: 'c' }, { name: 'a' }]))).toEqual([409, '1.name']);
    });
    const undone = inTransaction(async (client) => {
      await fromPrisma(client.tag).transaction((bound) => bound.create(tags, { name: 'c' }));
      expect((await fromPrisma(client.tag).list(tags)).total).toBe(3);
      await undo();
    });
    await expect(undone).rejects.toThrow('Undone');
    expect(await names()).toEqual(['a', 'b']);
  }

  it("are joined by a source of the transaction's client", () => expectJoined((work) => prisma.$transaction(work)));

  it('are joined by every source when a source has begun them', () =>
    expectJoined((work) => fromPrisma(prisma.post).transaction(() => work(prisma))));

  it("are joined by a source of a source's handle", () =>
    expectJoined((work) => fromPrisma(prisma.post).transaction(({ handle }) => work(handle))));

  it('are joined under @nestjs-cls/transactional', async () => {
    @Module({ providers: [{ provide: 'prisma', useValue: prisma }], exports: ['prisma'] })
    class PrismaModule {}
    const { TransactionalAdapterPrisma } = load(7, '@nestjs-cls/transactional-adapter-prisma');
    const adapter = new TransactionalAdapterPrisma({ prismaInjectionToken: 'prisma' });
    const plugins = [new ClsPluginTransactional({ imports: [PrismaModule], adapter })];
    const app = await (await create('express', { imports: [ClsModule.forRoot({ plugins })] })).init();
    await expectJoined((work) => app.get(TransactionHost).withTransaction(() => work(prisma))).finally(() =>
      app.close(),
    );
  });

  it('are joined by a fromSql source that names the client', async () => {
    const execute = (sql, values) => prisma.$queryRawUnsafe(sql, ...values);
    const table = fromSql({ dialect: engine, table: 'tags', database: prisma, execute });
    const undone = fromPrisma(prisma.tag).transaction(async (bound) => {
      await table.create(tags, { name: 'a' });
      expect((await bound.list(tags)).total).toBe(1);
      await undo();
    });
    await expect(undone).rejects.toThrow('Undone');
    expect(await names()).toEqual([]);
  });

  it("give the app a client as their handle, and Prisma's own errors", async () => {
    const source = fromPrisma<any>(prisma.tag);
    expect(source.handle).toBe(prisma);
    const failed = source.transaction(async ({ handle }) => {
      await handle.tag.create({ data: { name: 'a' } });
      await handle.tag.create({ data: { name: 'a' } });
    });
    await expect(failed).rejects.toMatchObject({ code: 'P2002' });
    expect(await names()).toEqual([]);
  });

  it("hold afterCommit back until the app's own commit, and drop it on a rollback", async () => {
    const heard: string[] = [];
    await prisma.$transaction(async (client) => {
      await fromPrisma(client.tag).transaction(async (bound) => bound.afterCommit(() => heard.push('committed')));
      heard.push('working');
    });
    const undone = prisma.$transaction(
      (client) => (fromPrisma(client.tag).afterCommit(() => heard.push('undone')), undo()),
    );
    await expect(undone).rejects.toThrow('Undone');
    expect(heard).toEqual(['working', 'committed']);
  });

  if (version === 7) {
    it("follow the app's nested transactions", async () => {
      const heard: string[] = [];
      async function write(client: any, name: string) {
        await fromPrisma(client.tag).create(tags, { name });
        fromPrisma(client.tag).afterCommit(() => heard.push(name));
      }
      await prisma.$transaction(async (client) => {
        await write(client, 'a');
        await client.$transaction((inner) => write(inner, 'b'));
        await expect(client.$transaction((inner) => write(inner, 'c').then(undo))).rejects.toThrow('Undone');
        expect(heard).toEqual([]);
      });
      expect([heard, await names()]).toEqual([
        ['a', 'b'],
        ['a', 'b'],
      ]);
    });
  }

  it("do not get Prisma's default limits", async () => {
    const begin = jest.spyOn(prisma._engine, 'transaction');
    await fromPrisma(prisma.tag).create(tags, { name: 'a' });
    expect(begin.mock.calls[0]![2]).toMatchObject({ timeout: 2 ** 31 - 1, maxWait: 30_000 });
    begin.mockRestore();
  });

  it("end with a 503 after the client's own timeout", async () => {
    const source = fromPrisma(blog.connect({ transactionOptions: { timeout: 1 } }).tag);
    const late = source.transaction(() => sleep(50).then(() => source.create(tags, { name: 'a' })));
    await expect(late).rejects.toMatchObject({ status: 503, code: 'service_unavailable' });
    expect(await names()).toEqual([]);
  });

  if (engine === 'postgres') {
    it('give a 503 when the database is out of reach', async () => {
      const server = createServer().listen(0, '127.0.0.1');
      await new Promise((resolve) => server.once('listening', resolve));
      const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
      await new Promise((resolve) => server.close(resolve));
      const url = Object.assign(new URL(blog.url), { host }).href;
      const source = fromPrisma(blog.connect({ url }).post);
      expect(await refusal(source.list(posts))).toEqual([503]);
      expect(await refusal(source.create(posts, { title: 'A' }))).toEqual([503]);
    });
  }

  // Prisma 6 never gives such a connection back to the pool of `pg`, with or without a source, and then cannot disconnect.
  if (engine === 'mariadb' || (engine === 'postgres' && version === 7)) {
    it('give a 503 when their connection is lost', async () => {
      const source = fromPrisma<any>(blog.connect().tag);
      const lost = source.transaction(async ({ handle }) => {
        const isPostgres = engine === 'postgres';
        const [{ id }] = await handle.$queryRawUnsafe(
          `SELECT ${isPostgres ? 'pg_backend_pid' : 'CONNECTION_ID'}() AS id`,
        );
        await blog.run(isPostgres ? `SELECT pg_terminate_backend(${id}, 5000)` : `KILL ${id}`);
        await source.create(tags, { name: 'a' });
      });
      await expect(lost).rejects.toMatchObject({ status: 503, code: 'service_unavailable' });
    });
  }
});
