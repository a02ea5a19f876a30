import { ApiField, ApiFilter, ListQuery, Resource, ResourceController, sql } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { EntitySchema, QueryFailedError } from 'typeorm';
import { eachOrSkip, engines, useDatabase } from '../../support/databases';
import { recordingLogger } from '../../support/recording-logger';
import { serve } from '../../support/serve';

const part = new EntitySchema<any>({
  name: 'part',
  columns: { id: { type: 'integer', primary: true }, name: { type: 'varchar' }, size: { type: 'integer' } },
});

class PartDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiFilter() name!: string;
  @ApiField({ type: 'integer' }) @ApiFilter() size!: number;
}

const rows = [1, 2, 3].map((id) => ({ id, name: `Part ${id}`, size: id * 10 }));

function useParts(engine, options = {}) {
  const logger = recordingLogger();
  const pool = engine === 'postgres' ? { poolSize: 1 } : {};
  const database = useDatabase(engine, { entities: [part], logger, ...pool, ...options });
  const source = () => fromTypeOrm(database.dataSource.getRepository(part));
  const query = (url: string, prepare = true) => ListQuery.parse(PartDto, url, { prepare });
  beforeAll(() => database.dataSource.getRepository(part).insert(rows));
  return {
    logger,
    database,
    source,
    query,
    list: async (url: string, prepare?: boolean) => (await source().list(query(url, prepare))).data,
    prepared: (): Promise<any[]> =>
      database.dataSource.query(
        'SELECT statement, (generic_plans + custom_plans)::int AS runs FROM pg_prepared_statements',
      ),
  };
}

describe.each(engines)('prepare on %s', (engine) => {
  const { list } = useParts(engine);

  it('gives the same rows each time', async () => {
    for (let turn = 0; turn < 8; turn++)
      expect(await list(`size[gt]=${(turn % 3) * 10}`)).toEqual(rows.slice(turn % 3));
  });
});

eachOrSkip(engines.filter((engine) => engine === 'postgres'))('named statements on %s', (engine) => {
  describe('by default', () => {
    const { list, prepared } = useParts(engine);

    it('are not used', async () => {
      await list('size=10', false);
      expect(await prepared()).toEqual([]);
    });
  });

  describe('with the option', () => {
    const { logger, database, source, query, list, prepared } = useParts(engine, { maxQueryExecutionTime: 20 });

    it('are prepared once for all values, and logged each time', async () => {
      const { verbs } = await logger.during(async () => [await list('size=10'), await list('size=20')]);
      expect(verbs).toEqual(['SELECT', 'SELECT']);
      expect((await prepared()).map(({ runs }) => runs)).toEqual([2]);
    });

    it("keep TypeORM's errors and its log of slow queries", async () => {
      await expect(source().list(query('').where(sql`missing()`))).rejects.toBeInstanceOf(QueryFailedError);
      await source().list(query('id=1').where(sql`pg_sleep(0.03) IS NOT NULL`));
      expect(logger.errors).toEqual([expect.stringContaining('missing()')]);
      expect(logger.slow).toContainEqual(expect.stringContaining('pg_sleep'));
    });

    it('stay bounded on a connection, and those in use stay prepared', async () => {
      for (let page = 1; page <= 130; page++) {
        await source().list(query(`page=${page}`));
        await list('name=Part 1');
      }
      const all = await prepared();
      expect(all).toHaveLength(100);
      expect(Math.max(...all.map(({ runs }) => runs))).toBe(130);
    });

    it('survive a change of the type of a result and of a parameter', async () => {
      await list('name=Part 2');
      await source().update(query(''), 3, { size: 31 });
      await database.dataSource.query('ALTER TABLE part ALTER size TYPE float8, ALTER name TYPE text');
      expect(await list('name=Part 2')).toEqual([rows[1]]);
      expect((await source().update(query(''), 3, { size: 30 })).data).toEqual(rows[2]);
    });

    it('are not used in a transaction, which an outdated one would end', async () => {
      await source().transaction(() => list('size[between]=1,5'));
      expect((await prepared()).filter(({ statement }) => statement.includes('<='))).toEqual([]);
    });
  });

  describe('behind a pooler that loses them', () => {
    const { database, list, prepared } = useParts(engine);

    it('are given up with one warning that names the fix, and no request fails', async () => {
      const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
      await list('size=10');
      await database.dataSource.query('DEALLOCATE ALL');
      expect([await list('size=20'), await list('size=30')]).toEqual([[rows[1]], [rows[2]]]);
      expect(warn.mock.calls).toEqual([
        [expect.stringMatching(/prepare is now off.*transaction mode/), 'ApivalkWarning'],
      ]);
      expect(await prepared()).toEqual([]);
      warn.mockRestore();
    });
  });

  describe('on the module', () => {
    const { source, prepared } = useParts(engine);

    it("serve a resource's lists, views and writes, unless it turns them off", async () => {
      @Resource(PartDto, { path: 'parts' })
      class PartsController extends ResourceController<PartDto> {
        constructor() {
          super(source());
        }
      }
      @Resource(PartDto, { path: 'plain', prepare: false })
      class PlainController extends PartsController {}
      const app = await serve('express', {
        options: { prepare: true },
        controllers: [PartsController, PlainController],
      });
      try {
        await app.get('/plain');
        expect(await prepared()).toEqual([]);
        await app.get('/parts');
        await app.get('/parts/1');
        await app.send('PATCH', '/parts/1', { size: 11 });
        expect((await prepared()).map(({ statement }) => /\w+/.exec(statement)![0]).sort()).toEqual([
          'SELECT',
          'SELECT',
          'UPDATE',
        ]);
      } finally {
        await app.close();
      }
    });
  });
});
