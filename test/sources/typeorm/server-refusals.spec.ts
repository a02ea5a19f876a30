import { ApiField, ApiFilter, ListQuery } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { DataSource, EntitySchema } from 'typeorm';
import { engines, useDatabase } from '../../support/databases';
import { times } from '../../support/random';

class NoteDto {
  @ApiField({ type: 'integer' }) @ApiFilter() id!: number;
  @ApiField() text!: string;
}

const columns = { id: { type: 'int', primary: true }, text: { type: 'text' } } as const;
const entities = [new EntitySchema<any>({ name: 'notes', columns })];
const all = ListQuery.for(NoteDto);

describe.each(engines)('what %s refuses', (engine) => {
  const database = useDatabase(engine, { entities });
  const notesOn = (dataSource: DataSource) => fromTypeOrm(dataSource.getRepository('notes'));

  /** Runs work on a pool of one connection. */
  async function alone(extra: object, work: (dataSource: DataSource) => Promise<void>) {
    const dataSource = await new DataSource({ ...database.dataSource.options, poolSize: 1, extra } as any).initialize();
    await work(dataSource).finally(() => dataSource.destroy());
  }

  if (engine !== 'mariadb')
    it('is a limit error for too many parameters', async () => {
      const query = all.where({ id: { in: times(70_000, (at) => at) } });
      await expect(notesOn(database.dataSource).list(query)).rejects.toMatchObject({
        status: 422,
        issues: [{ code: 'limit_exceeded' }],
      });
    });

  if (engine === 'sqlite') return;

  it('is a 503 for a write while it is read-only', () =>
    alone({}, async (dataSource) => {
      const session = engine === 'postgres' ? 'SESSION CHARACTERISTICS AS' : 'SESSION';
      await dataSource.query(`SET ${session} TRANSACTION READ ONLY`);
      await expect(notesOn(dataSource).create(all, { id: 1, text: 'a' })).rejects.toMatchObject({ status: 503 });
      expect((await notesOn(dataSource).list(all)).data).toEqual([]);
    }));

  it('is a 503 while the pool is full', () =>
    alone(engine === 'postgres' ? { connectionTimeoutMillis: 3000 } : { waitForConnections: false }, async (pool) => {
      const holder = pool.createQueryRunner();
      await holder.connect();
      const listed = notesOn(pool).list(all);
      await expect(listed.finally(() => holder.release())).rejects.toMatchObject({ status: 503 });
    }));

  it('is a 503 when a lock is not granted in time', () =>
    alone({}, async (dataSource) => {
      await notesOn(dataSource).create(all, { id: 2, text: 'a' });
      await dataSource.query(engine === 'postgres' ? 'SET lock_timeout = 50' : 'SET innodb_lock_wait_timeout = 0');
      await database.dataSource.transaction(async (manager) => {
        await manager.query('SELECT * FROM notes FOR UPDATE');
        await expect(notesOn(dataSource).update(all, 2, { text: 'b' })).rejects.toMatchObject({ status: 503 });
      });
    }));
});
