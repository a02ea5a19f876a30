import { Module } from '@nestjs/common';
import { ClsPluginTransactional, TransactionHost } from '@nestjs-cls/transactional';
import { ApiField, ListQuery } from 'nestjs-apivalk';
import { fromSql } from 'nestjs-apivalk/sql';
import { ClsModule } from 'nestjs-cls';
import { useApps } from '../../../auth/fixtures';
import { refusal } from '../../conformance/shelter/sources';
import type { Driver } from '../drivers';
import { isInstalled } from '../versions';

class JobDto {
  @ApiField({ type: 'integer', readOnly: false }) id!: number;
}

const query = ListQuery.for(JobDto);

const undone = (done: Promise<unknown>) => expect(done).rejects.toThrow('Undone');

function undo(): never {
  throw new Error('Undone');
}

export function describeTransactions(driver: Driver): void {
  const { fromDrizzle, engine, run, open } = driver;

  describe('transactions', () => {
    const start = useApps();
    const table = driver.table('jobs', { id: driver.int().primaryKey() });
    const ids = async () => (await db.select().from(table).orderBy(table.id)).map(({ id }) => id);
    let client: any, db: any, jobs: any;

    // With one connection, a source that did not join would wait for ever.
    beforeAll(async () => {
      await run('CREATE TABLE jobs (id integer PRIMARY KEY)');
      client = engine === 'sqlite' ? undefined : await driver.connect({ size: 1 });
    });
    beforeEach(() => {
      db = open({}, client);
      jobs = fromDrizzle(db, table);
      return run('DELETE FROM jobs');
    });

    it.each([false, true])("give a handle for Drizzle's own queries (rolled back: %s)", async (fails) => {
      const done = jobs.transaction(async ({ handle }) => {
        await handle.insert(table).values({ id: 1 });
        await fromDrizzle(handle, table).create(query, { id: 2 });
        expect(await refusal(jobs.create(query, { id: 1 }))).toEqual([409, 'id']);
        await undone(jobs.transaction(() => jobs.create(query, { id: 3 }).then(undo)));
        if (fails) undo();
      });
      await (fails ? undone(done) : done);
      expect([await ids(), jobs.handle]).toEqual([fails ? [] : [1, 2], db]);
    });

    it('let the body of a loop over batches write through its handle', async () => {
      await jobs.createMany(query, [{ id: 1 }, { id: 2 }]);
      const events: string[] = [];
      for await (const { data, handle } of jobs.pages(query, { size: 1, lock: true })) {
        fromDrizzle(handle, table).afterCommit(() => events.push('committed'));
        await fromDrizzle(handle, table).delete(query, data[0].id);
        events.push('deleted');
      }
      expect([await ids(), events]).toEqual([[], ['deleted', 'committed', 'deleted', 'committed']]);
    });

    it("are joined by fromSql, and by another drizzle() on the database's client", async () => {
      const other = fromDrizzle(open({}, client), table);
      const plain = fromSql({ dialect: engine, table: 'jobs', database: db.$client ?? db, execute: undo });
      const done = jobs.transaction(async () => {
        await plain.create(query, { id: 1 });
        await other.create(query, { id: 2 });
        expect((await jobs.list(query)).total).toBe(2);
        undo();
      });
      await undone(done);
      expect(await ids()).toEqual([]);
    });

    if (driver.isSynchronous) {
      it("of the driver's own are refused, since they end too early", () => {
        expect(() => db.transaction((tx) => fromDrizzle(tx, table))).toThrow('Use source.transaction');
      });
      return;
    }

    it("of the app's own take a source", async () => {
      await db.transaction(async (tx) => {
        const writes = [1, 1, 2].map((id) => refusal(fromDrizzle(tx, table).create(query, { id })));
        expect(await Promise.all(writes)).toEqual([['accepted'], [409, 'id'], ['accepted']]);
        await undone(tx.transaction((inner) => fromDrizzle(inner, table).create(query, { id: 3 }).then(undo)));
      });
      await undone(db.transaction((tx) => fromDrizzle(tx, table).create(query, { id: 4 }).then(undo)));
      expect(await ids()).toEqual([1, 2]);
    });

    it("of the app's own call back after their commit, but not for what was rolled back", async () => {
      const calls: string[] = [];
      const note = (tx, name: string) => fromDrizzle(tx, table).afterCommit(() => calls.push(name));
      await db.transaction(async (tx) => {
        note(tx, 'outer');
        await tx.transaction(async (inner) => note(inner, 'released'));
        await undone(tx.transaction(async (inner) => (note(inner, 'savepoint'), undo())));
        await fromDrizzle(tx, table).transaction(async (bound) => bound.afterCommit(() => calls.push('ours')));
        expect(calls).toEqual([]);
      });
      await undone(db.transaction(async (tx) => (note(tx, 'transaction'), undo())));
      expect(calls).toEqual(['outer', 'released', 'ours']);
    });

    it('refuse a callback if their commit cannot be seen', async () => {
      const done = open({}, client).transaction(async (tx) => fromDrizzle(tx, table).afterCommit(() => {}));
      await expect(done).rejects.toThrow('Call fromDrizzle(db, table) once when the app starts');
    });

    (isInstalled ? it : it.skip)('are joined under @nestjs-cls/transactional', async () => {
      const { TransactionalAdapterDrizzleOrm } = jest.requireActual<any>(
        '@nestjs-cls/transactional-adapter-drizzle-orm',
      );
      @Module({ providers: [{ provide: 'db', useValue: db }], exports: ['db'] })
      class DatabaseModule {}
      // Drizzle 0.45 fails on postgres.js if the options are empty.
      const defaultTxOptions = { isolationLevel: 'read committed' };
      const adapter = new TransactionalAdapterDrizzleOrm({ drizzleInstanceToken: 'db', defaultTxOptions });
      const plugins = [new ClsPluginTransactional({ imports: [DatabaseModule], adapter })];
      const host = (await start({ imports: [ClsModule.forRoot({ plugins })] })).app.get(TransactionHost);
      const committed = jest.fn();

      await host.withTransaction(async () => {
        await Promise.all([jobs.create(query, { id: 1 }), jobs.create(query, { id: 2 })]);
        jobs.afterCommit(committed);
        expect([jobs.handle === host.tx, committed.mock.calls]).toEqual([true, []]);
      });
      await undone(host.withTransaction(() => jobs.transaction(() => jobs.create(query, { id: 3 })).then(undo)));
      expect([await ids(), committed.mock.calls]).toEqual([[1, 2], [[]]]);
    });
  });
}
