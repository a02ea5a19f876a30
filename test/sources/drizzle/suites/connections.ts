import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { createConnection } from 'mysql2/promise';
import { ApiField, ListQuery, sql } from 'nestjs-apivalk';
import { Client } from 'pg';
import { times } from '../../../support/random';
import { refusal } from '../../conformance/shelter/sources';
import type { Driver } from '../drivers';

class JobDto {
  @ApiField({ type: 'integer', readOnly: false }) id!: number;
}

const query = ListQuery.for(JobDto);

// It would outlast the test's own timeout.
const endless = sql`pg_sleep(600) IS NOT NULL`.on('mysql', sql`SLEEP(600) = 0`);

const jobsOf = (driver: Driver) => driver.table('jobs', { id: driver.int().primaryKey() });

export function describeConnections(driver: Driver): void {
  const { fromDrizzle, orm, by, run, open, connect } = driver;
  const table = jobsOf(driver);
  beforeAll(() => run('CREATE TABLE jobs (id integer PRIMARY KEY)'));
  beforeEach(() => run('DELETE FROM jobs', 'INSERT INTO jobs VALUES (1)'));

  it('are freed of a read that takes too long, inside a transaction too', async () => {
    const jobs = fromDrizzle(open({}, await connect({ size: 1 })), table);
    const slow = ListQuery.for(JobDto, { statementTimeout: 200 }).where(endless);
    await expect(jobs.list(slow)).rejects.toMatchObject({ status: 503 });
    await expect(jobs.transaction((bound) => bound.list(slow))).rejects.toMatchObject({ status: 503 });
    expect((await jobs.list(query)).total).toBe(1);
  });

  it('give a 503 when the server hangs up', async () => {
    const server = createServer((socket) => socket.resetAndDestroy());
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const url = `${by('postgres', 'mysql', '')}://nobody@127.0.0.1:${(server.address() as AddressInfo).port}/none`;
    const jobs = fromDrizzle(open({}, await connect({ url })), table);
    try {
      await expect(jobs.list(query)).rejects.toMatchObject({ status: 503 });
      await expect(jobs.create(query, { id: 2 })).rejects.toMatchObject({ status: 503 });
    } finally {
      server.close();
    }
  });

  it('give a 503 when one is lost in a transaction, and the pool goes on', async () => {
    const jobs = fromDrizzle(open({}, await connect({ size: 1 })), table);
    const done = jobs.transaction(async ({ handle }) => {
      const result = await handle.execute(orm.sql.raw(`SELECT ${by('pg_backend_pid', 'CONNECTION_ID', '')}() AS id`));
      const [{ id }] = result.rows ?? [result[0]].flat();
      await run(by(`SELECT pg_terminate_backend(${id}, 10000)`, `KILL ${id}`, ''));
      await jobs.create(query, { id: 2 });
    });
    await expect(done).rejects.toMatchObject({ status: 503 });
    expect((await jobs.list(query)).total).toBe(1);
  });
}

export function describePools(driver: Driver): void {
  const { fromDrizzle, core, orm, version, name, open, connect, logged } = driver;
  const table = jobsOf(driver);

  it('read where db.select() would under withReplicas, and write to the primary', async () => {
    const [primary, replica] = times(2, () => jest.fn());
    const db = core.withReplicas(open({ logger: { logQuery: primary } }, await connect({ size: 1 })), [
      open({ logger: { logQuery: replica } }),
    ]);
    const jobs = fromDrizzle(db, table);
    await jobs.create(query, { id: 2 });
    await jobs.transaction(() => jobs.create(query, { id: 3 }));
    expect(replica).not.toHaveBeenCalled();
    await jobs.list(query);
    expect(replica).toHaveBeenCalledTimes(version === '0.45' ? 1 : 0);
  });

  if (name === 'postgres-js') return;

  if (name === 'node-postgres')
    it('prepare a read once under the option prepare, and log it each time', async () => {
      const db = open({}, await connect({ size: 1 }));
      const list = () => fromDrizzle(db, table).list(ListQuery.for(JobDto, { prepare: true }));
      logged.length = 0;
      expect([(await list()).data, (await list()).data]).toEqual([[{ id: 1 }], [{ id: 1 }]]);
      const { rows } = await db.execute(orm.sql`SELECT statement FROM pg_prepared_statements`);
      expect(logged.slice(0, 2)).toEqual([rows[0].statement, rows[0].statement]);
    });

  it('take turns if there is only one, in place of a pool', async () => {
    const { url } = driver.server!;
    const client: any = name === 'mysql2' ? await createConnection(url!) : new Client(url);
    if (name !== 'mysql2') await client.connect();
    try {
      const jobs = fromDrizzle(open({}, client), table);
      const outcomes = await Promise.all([2, 1, 3, 1].map((id) => refusal(jobs.create(query, { id }))));
      expect(outcomes.map(([status]) => status)).toEqual(['accepted', 409, 'accepted', 409]);
      expect((await jobs.list(query)).total).toBe(3);
    } finally {
      await client.end();
    }
  });
}
