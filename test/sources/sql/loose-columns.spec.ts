import { ApiField, ApiFilter, ListQuery, Sortable, sql } from 'nestjs-apivalk';
import { fromSql, type SqlOptions } from 'nestjs-apivalk/sql';
import { walk } from '../conformance/library/sources';
import { engines, useDatabase } from '../../support/databases';

function dto(type: any) {
  class ValueDto {
    @ApiField({ type: 'integer' }) id!: number;
    @ApiField({ type, nullable: true }) @ApiFilter() @Sortable() val!: unknown;
  }
  return ValueDto;
}

describe.each(engines)('fromSql on %s', (engine) => {
  const database = useDatabase(engine);
  const execute = (text: string, values: unknown[] = []) => database.dataSource.query(text, values);
  const only = (wanted: string) => (engine === wanted ? it : () => undefined);
  let tables = 0;

  /** A table whose column `val` has a SQL type and some literals, as rows 1, 2 and so on. */
  async function column(sqlType: string, literals: string[], type: string, mapping: Partial<SqlOptions> = {}) {
    const table = `values_${++tables}`;
    await execute(`CREATE TABLE ${table} (id int PRIMARY KEY, val ${sqlType})`);
    await execute(`INSERT INTO ${table} VALUES ${literals.map((literal, at) => `(${at + 1}, ${literal})`).join(', ')}`);
    const source = fromSql({ dialect: engine, table, execute, ...mapping });
    const rows = async (url: string) => (await source.list(ListQuery.parse(dto(type), url))).data;
    return {
      table,
      rows,
      ids: async (url: string) => (await rows(url)).map(({ id }) => id),
      walk: async () => (await walk(source, ListQuery.parse(dto(type), 'order_by=val'), 1)).flat().map(({ id }) => id),
    };
  }

  it('compares a fraction with an integer column', async () => {
    const { ids } = await column('int', ['3', '4'], 'number');
    expect([await ids('val=3.5'), await ids('val[gt]=3.5'), await ids('val[lt]=1e30')]).toEqual([[], [2], [1, 2]]);
  });

  it('finds and walks single-precision floats', async () => {
    const { rows, ids, walk } = await column(
      engine === 'postgres' ? 'real' : 'float',
      ['1.1', '1.1', '0.3', '1e11'],
      'number',
      { columns: { val: { type: 'float' } } },
    );
    expect((await rows('')).map(({ val }) => val)).toEqual([1.1, 1.1, 0.3, 1e11]);
    expect([await ids('val=1.1'), await ids('val=100000000000'), await walk()]).toEqual([[1, 2], [4], [3, 1, 2, 4]]);
  });

  it('reads a column without a zone as UTC', async () => {
    const { rows } = await column(
      engine === 'postgres' ? 'timestamp' : 'datetime',
      ["'2024-06-01 23:30:00'"],
      'datetime',
    );
    expect(await rows('val=2024-06-02T01:30:00%2B02:00')).toEqual([{ id: 1, val: '2024-06-01T23:30:00.000Z' }]);
  });

  it('applies conditions on a grouped query after its grouping', async () => {
    const { table } = await column('int', ['7', '7', '8'], 'integer');
    const name = sql(Object.assign([table], { raw: [table] }));
    const source = fromSql({
      dialect: engine,
      execute,
      table: sql`(SELECT val AS id, COUNT(*) AS val FROM ${name} WHERE id > ${0} GROUP BY ${name}.val)`,
    });
    expect(await source.list(ListQuery.parse(dto('integer'), 'val[gt]=1'))).toMatchObject({
      data: [{ id: 7, val: 2 }],
      total: 1,
    });
  });

  it('says what is wrong when execute gives no rows', async () => {
    const source = fromSql({ dialect: engine, table: 'any', execute: () => ({ rows: [] }) });
    await expect(source.list(ListQuery.for(dto('string')))).rejects.toThrow('result.rows for pg');
  });

  it("leaves the app's own mistake as it is", async () => {
    const error = await fromSql({ dialect: engine, table: 'missing', execute })
      .list(ListQuery.for(dto('string')))
      .catch((error) => error);
    expect(error).not.toHaveProperty('status');
    expect(error.message).toContain('missing');
  });

  only('sqlite')('compares ISO text and plain text alike', async () => {
    const { ids } = await column(
      'text',
      ["'2024-06-01T10:00:00Z'", "'2024-06-01T10:00:00.500Z'", "'2024-06-01 10:00:00'", "'2024-06-01T23:00:00.000Z'"],
      'datetime',
    );
    expect([
      await ids('val=2024-06-01T10:00:00Z'),
      await ids('val[gt]=2024-06-01T10:00:00Z'),
      await ids('val[lt]=2024-06-01T12:00:00Z'),
    ]).toEqual([
      [1, 3],
      [2, 4],
      [1, 2, 3],
    ]);
  });

  only('postgres')('answers 422 when a column refuses text that the DTO allows', async () => {
    const { ids } = await column('uuid', ['gen_random_uuid()'], 'string');
    await expect(ids('val=x')).rejects.toMatchObject({
      status: 422,
      issues: [{ property: 'val', code: 'invalid_value' }],
    });
  });

  only('postgres')('walks infinities and NaN', async () => {
    expect(await (await column('timestamptz', ["'infinity'", 'now()', "'-infinity'"], 'datetime')).walk()).toEqual([
      3, 2, 1,
    ]);
    expect(await (await column('numeric', ["'NaN'", '1', "'NaN'"], 'decimal')).walk()).toEqual([2, 1, 3]);
  });

  only('mariadb')(
    'ignores case but not accents on a latin1 column, and answers 422 to what it cannot hold',
    async () => {
      const { ids } = await column('varchar(9) CHARACTER SET latin1', ["'Élan'", "'elan'"], 'string');
      expect([await ids('val[starts_with]=é'), await ids('val[contains]=🐈')]).toEqual([[1], []]);
      await expect(ids('val=🐈')).rejects.toMatchObject({ status: 422, issues: [{ property: 'val' }] });
    },
  );

  only('mariadb')('walks text that ties under its collation', async () => {
    expect(await (await column('varchar(9)', ["'b'", "'A'", "'B'", "'a'", "'á'"], 'string')).walk()).toEqual([
      2, 4, 5, 1, 3,
    ]);
  });
});
