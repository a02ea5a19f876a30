import { ApiField, ListQuery } from 'nestjs-apivalk';
import { fromSql } from 'nestjs-apivalk/sql';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { EntitySchema } from 'typeorm';
import { engines, useDatabase } from '../../support/databases';

class JobDto {
  @ApiField() id!: number;
  @ApiField() done!: number;
}

const job = new EntitySchema<any>({
  name: 'job',
  columns: { id: { type: 'int', primary: true }, done: { type: 'int' } },
});
const open = ListQuery.for(JobDto).where({ done: 0 });

describe.each(engines)('batch work on %s', (engine) => {
  const database = useDatabase(engine, { entities: [job] });
  const jobs = () => database.dataSource.getRepository(job);
  const done = async () => (await jobs().find({ order: { id: 'ASC' } })).map((row) => row.done);

  beforeEach(async () => {
    await jobs().clear();
    await jobs().insert([1, 2, 3, 4, 5].map((id) => ({ id, done: 0 })));
  });

  describe.each(['sql', 'repository', 'builder'])('through the %s source', (kind) => {
    const execute = (sql, values) => database.dataSource.query(sql, values);
    const transaction =
      engine === 'sqlite'
        ? undefined
        : (work) => database.dataSource.transaction((manager) => work((sql, values) => manager.query(sql, values)));
    const source = (): any =>
      kind === 'sql'
        ? fromSql({ dialect: engine, table: 'job', execute, transaction })
        : fromTypeOrm(kind === 'builder' ? jobs().createQueryBuilder('j') : jobs());
    const finish = ({ data, handle }) => {
      const sql = `UPDATE job SET done = done + 1 WHERE id IN (${data.map(({ id }) => id)})`;
      return kind === 'sql' ? handle(sql, []) : handle.query(sql);
    };

    it.each([{}, { transaction: true }, { lock: true }])(
      'visits each row once while the work takes rows out of the query, with %j',
      async (options) => {
        for await (const batch of source().pages(open, { size: 2, ...options })) await finish(batch);
        expect(await done()).toEqual([1, 1, 1, 1, 1]);
      },
    );

    it('keeps the earlier pages and rolls back the one that fails', async () => {
      const work = async () => {
        for await (const batch of source().pages(open, { size: 2, transaction: true })) {
          await finish(batch);
          expect((await batch.source.list(open)).total).toBe(5 - batch.data[1].id);
          if (batch.data[0].id === 3) throw new Error('failed');
        }
      };
      await expect(work()).rejects.toThrow('failed');
      expect(await done()).toEqual([1, 1, 0, 0, 0]);
    });

    it('keeps a page that was committed before a break', async () => {
      for await (const batch of source().pages(open, { size: 2, lock: true })) {
        await finish(batch);
        await batch.commit();
        break;
      }
      expect(await done()).toEqual([1, 1, 0, 0, 0]);
    });

    it('gives each row to only one of three workers that lock', async () => {
      const worker = async () => {
        for await (const batch of source().pages(open, { size: 2, lock: true })) {
          await new Promise((resolve) => setTimeout(resolve, 20));
          await finish(batch);
        }
      };
      await Promise.all([worker(), worker(), worker()]);
      expect(await done()).toEqual([1, 1, 1, 1, 1]);
    });
  });
});
