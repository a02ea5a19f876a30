import { Controller, Get } from '@nestjs/common';
import { ApiField, List, ListQuery, sql } from 'nestjs-apivalk';
import { fromSql } from 'nestjs-apivalk/sql';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { EntitySchema } from 'typeorm';
import { until } from '../../auth/fixtures';
import { resource, useApps } from '../../resource/fixtures';
import { eachOrSkip, engines, useDatabase } from '../../support/databases';
import { platforms } from '../../support/serve';

const Job = new EntitySchema<any>({ name: 'job', columns: { id: { type: 'int', primary: true } } });

class JobDto {
  @ApiField({ type: 'integer', readOnly: false }) id!: number;
}

// It would outlast the test's own timeout.
const endless = sql`pg_sleep(600) IS NOT NULL`.on('mysql', sql`SLEEP(600) = 0`);

eachOrSkip(engines.filter((engine) => engine !== 'sqlite'))('a slow read on %s', (engine) => {
  const sent: string[] = [];
  const logger = { logQuery: (text) => sent.push(text), logQueryError() {}, logSchemaBuild() {}, log() {} };
  const database = useDatabase(engine, { entities: [Job], poolSize: 1, logger });
  const jobs = () => fromTypeOrm(database.dataSource.getRepository(Job));
  beforeAll(() => database.dataSource.query('INSERT INTO job VALUES (1)'));

  @Controller()
  class JobsController {
    @Get('slow') slow(@List(JobDto) query) {
      return jobs().list(query.where(endless));
    }
    @Get('timed') timed(@List(JobDto, { statementTimeout: 200 }) query) {
      return jobs().list(query.where(endless));
    }
    @Get('quick') quick(@List(JobDto, { statementTimeout: 30_000 }) query) {
      return jobs().list(query);
    }
  }

  describe.each(platforms)('under %s', (platform) => {
    const start = useApps(platform);

    it('gives its connection back when its client leaves', async () => {
      const { origin, get } = await start(JobsController);
      const client = new AbortController();
      sent.length = 0;
      const request = fetch(`${origin}/slow`, client).catch(() => undefined);
      await until(() => sent.length > 0);
      client.abort();
      await request;
      expect((await get('/quick')).body.data).toEqual([{ id: 1 }]);
      expect(sent).toHaveLength(2);
    });

    it('is a 503 after the statement timeout', async () => {
      const { get } = await start(JobsController);
      expect(await get('/timed')).toMatchObject({ status: 503, body: { message: 'The database took too long' } });
      expect((await get('/quick')).status).toBe(200);
    });
  });

  it('is ended by the timeout inside a transaction too', async () => {
    const slow = ListQuery.for(JobDto, { statementTimeout: 200 }).where(endless);
    await expect(jobs().transaction((bound) => bound.list(slow))).rejects.toMatchObject({ status: 503 });
    expect((await jobs().list(ListQuery.for(JobDto))).total).toBe(1);
  });
});

describe('fromSql', () => {
  const start = useApps('express');
  const lost = Object.assign(new Error('Lost'), { code: 'ECONNRESET' });

  it('aborts the signal of its `read` function after the timeout', async () => {
    let signal;
    const read = (_sql, _values, given) => new Promise(() => (signal = given));
    const source = fromSql({ dialect: 'postgres', table: 'job', execute: () => [], read });
    await expect(source.list(ListQuery.for(JobDto, { statementTimeout: 10 }))).rejects.toMatchObject({ status: 503 });
    expect(signal.aborted).toBe(true);
  });

  it.each([
    ['before the commit', 'INSERT', lost, undefined],
    ['during the commit', 'COMMIT', lost, 'outcome_unknown'],
    ['as a commit is refused', 'COMMIT', Object.assign(new Error('Conflict'), { code: '40001' }), undefined],
  ])('tells whether a write that fails %s may be sent again', async (_when, failing, error, code) => {
    const execute = async (text: string) => (text.startsWith(failing) ? Promise.reject(error) : [{ c0: 1 }]);
    const transaction = async (work) => {
      const result = await work(execute);
      await execute('COMMIT');
      return result;
    };
    const { send } = await start(
      resource(JobDto, fromSql({ dialect: 'postgres', table: 'job', execute, transaction })),
    );
    const { status, body } = await send('POST', '/jobs', { id: 1 });
    expect([status, body.code]).toEqual([503, code]);
  });
});
