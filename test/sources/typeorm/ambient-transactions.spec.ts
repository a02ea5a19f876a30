import { Module } from '@nestjs/common';
import { ClsPluginTransactional, TransactionHost } from '@nestjs-cls/transactional';
import { TransactionalAdapterTypeOrm } from '@nestjs-cls/transactional-adapter-typeorm';
import { ApiField, ListQuery } from 'nestjs-apivalk';
import { fromSql } from 'nestjs-apivalk/sql';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { ClsModule } from 'nestjs-cls';
import { DataSource, EntitySchema } from 'typeorm';
import {
  addTransactionalDataSource,
  deleteDataSourceByName,
  initializeTransactionalContext,
  runInTransaction,
  StorageDriver,
} from 'typeorm-transactional';
import { useApps } from '../../auth/fixtures';
import { engines, useDatabase } from '../../support/databases';

const Job = new EntitySchema<any>({
  name: 'job',
  columns: { id: { type: 'int', primary: true }, notes: { type: 'simple-json', nullable: true } },
});

class JobDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField({ from: 'notes.a', type: 'string' }) a?: string;
  @ApiField({ from: 'notes.b', type: 'string' }) b?: string;
}

const query = ListQuery.for(JobDto).fields('id');
const start = useApps();
initializeTransactionalContext({ storageDriver: StorageDriver.ASYNC_LOCAL_STORAGE });

// With one connection, a source that did not join would wait for ever.
describe.each(engines)("the app's own transactions on %s", (engine) => {
  const database = useDatabase(engine, {
    entities: [Job],
    poolSize: 1,
    cache: { alwaysEnabled: true, duration: 60_000 },
  });
  const ids = async () => (await database.dataSource.query('SELECT id FROM job ORDER BY id')).map(({ id }) => id);
  beforeEach(() => database.dataSource.query('DELETE FROM job'));

  async function expectJoined(inTransaction: (work: () => Promise<unknown>) => Promise<unknown>) {
    const repository = database.dataSource.getRepository(Job);
    const [jobs, built] = [fromTypeOrm(repository), fromTypeOrm(repository.createQueryBuilder('job'))];
    await inTransaction(() => Promise.all([jobs.create(query, { id: 1 }), jobs.create(query, { id: 2 })]));
    const undone = inTransaction(async () => {
      await jobs.transaction(() => jobs.create(query, { id: 3 }));
      expect((await built.list(query)).data).toEqual([{ id: 1 }, { id: 2 }, { id: 3 }]);
      throw new Error('Undone');
    });
    await expect(undone).rejects.toThrow('Undone');
    expect(await ids()).toEqual([1, 2]);
  }

  it('are joined under @nestjs-cls/transactional', async () => {
    @Module({ providers: [{ provide: DataSource, useValue: database.dataSource }], exports: [DataSource] })
    class DatabaseModule {}
    const adapter = new TransactionalAdapterTypeOrm({ dataSourceToken: DataSource });
    const plugins = [new ClsPluginTransactional({ imports: [DatabaseModule], adapter })];
    const { app } = await start({ imports: [ClsModule.forRoot({ plugins })] });
    await expectJoined((work) => app.get(TransactionHost).withTransaction(work));
  });

  it('are joined by a fromSql source that names the DataSource', async () => {
    const { dataSource } = database;
    const dialect = engine;
    const table = fromSql({
      dialect,
      table: 'job',
      database: dataSource,
      execute: (sql, values) => dataSource.query(sql, values),
    });
    const undone = fromTypeOrm(dataSource.getRepository(Job)).transaction(async (jobs) => {
      await table.create(query, { id: 1 });
      expect((await jobs.list(query)).total).toBe(1);
      throw new Error('Undone');
    });
    await expect(undone).rejects.toThrow('Undone');
    expect(await ids()).toEqual([]);
  });

  it("are not needed to keep TypeORM's result cache from losing a write", async () => {
    const jobs = fromTypeOrm(database.dataSource.getRepository(Job));
    await database.dataSource.query(`INSERT INTO job VALUES (1, '{}')`);
    await jobs.update(query, 1, { a: 'first' });
    expect((await jobs.update(query, 1, { b: 'second' })).data).toEqual({ id: 1, a: 'first', b: 'second' });
  });

  it('are joined under typeorm-transactional', async () => {
    addTransactionalDataSource(database.dataSource);
    await expectJoined((work) => runInTransaction(work)).finally(() => deleteDataSourceByName('default'));
  });
});
