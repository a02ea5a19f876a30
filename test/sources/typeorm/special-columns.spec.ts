import { ApiField, ApiFilter, ListQuery, Public, Sortable } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { EntitySchema } from 'typeorm';
import { captureLog } from '../../auth/fixtures';
import { resource, useApps } from '../../resource/fixtures';
import { engines, useDatabase, type Engine } from '../../support/databases';

const on = (engine: Engine) => (engines.includes(engine) ? describe : describe.skip);

function dtoOf(from: string, type: any) {
  class CellDto {
    @ApiField({ type: 'integer' }) @ApiFilter() id!: number;
    @ApiField({ type, from, nullable: true }) @ApiFilter() @Sortable() value!: unknown;
  }
  return CellDto;
}

/** A table with the given columns, all nullable, that is emptied before each test. */
function useCells(engine: Engine, columns: Record<string, object>) {
  const nullable = Object.entries(columns).map(([name, column]) => [name, { nullable: true, ...column }]);
  const entity = new EntitySchema<any>({
    name: 'cells',
    columns: { id: { type: 'int', primary: true }, ...Object.fromEntries(nullable) },
  });
  const database = useDatabase(engine, { entities: [entity] });
  const repository = () => database.dataSource.getRepository(entity);
  beforeEach(() => repository().clear());

  return {
    repository,
    create: (name: string, type: string, value: unknown) =>
      fromTypeOrm(repository()).create(ListQuery.for(dtoOf(name, type)), { id: 1, value }),

    /** The values that a repository lists, which a builder and a walk must agree with. */
    async values(name: string, type: string, url = '') {
      const query = ListQuery.parse(dtoOf(name, type), url);
      const { data } = await fromTypeOrm(repository()).list(query);
      const walked: object[] = [];
      for await (const batch of fromTypeOrm(repository()).pages(query, { size: 1 })) walked.push(...batch.data);
      const built = await fromTypeOrm(repository().createQueryBuilder('cell')).list(query);
      expect({ built: built.data, walked }).toEqual({ built: data, walked: data });
      return data.map(({ value }) => value);
    },
  };
}

// A column, the field's type, and a value that only the column refuses.
const refused: Record<'postgres' | 'mariadb', [object, string, unknown][]> = {
  postgres: [
    [{ type: 'smallint' }, 'integer', 40000],
    [{ type: 'real' }, 'number', 1e300],
    [{ type: 'numeric', precision: 3, scale: 1 }, 'decimal', '1000'],
    [{ type: 'varchar', length: 2 }, 'string', 'abc'],
    [{ type: 'bit', length: 2 }, 'string', '101'],
    [{ type: 'enum', enum: ['a'] }, 'string', 'b'],
    [{ type: 'int4range' }, 'string', '[5,1)'],
    ...['inet', 'macaddr', 'interval', 'time', 'point', 'money', 'xml', 'tsquery', 'jsonpath'].map(
      (type): [object, string, unknown] => [{ type }, 'string', '<no & ('],
    ),
  ],
  mariadb: [
    [{ type: 'tinyint' }, 'integer', 300],
    [{ type: 'int', unsigned: true }, 'integer', -1],
    [{ type: 'year' }, 'integer', 1800],
    [{ type: 'decimal', precision: 3, scale: 1 }, 'decimal', '1000'],
    [{ type: 'varchar', length: 2 }, 'string', 'abc'],
    [{ type: 'varchar', charset: 'latin1' }, 'string', '😀'],
    [{ type: 'enum', enum: ['a'] }, 'string', 'b'],
    [{ type: 'timestamp' }, 'datetime', new Date('1900-01-01T00:00:00Z')],
    [{ type: 'point' }, 'string', 'LINESTRING(0 0,1 1)'],
    ...['inet6', 'time', 'point'].map((type): [object, string, unknown] => [{ type }, 'string', 'nonsense']),
  ],
};

for (const engine of ['postgres', 'mariadb'] as const) {
  on(engine)(`a value that its column refuses, on ${engine}`, () => {
    const cells = useCells(engine, Object.fromEntries(refused[engine].map(([column], at) => [`v${at}`, column])));

    it.each(refused[engine].map((each, at) => [...each, at] as const))(
      'is a 422 for %j as %s: %j',
      async (_column, type, value, at) => {
        await expect(cells.create(`v${at}`, type, value)).rejects.toMatchObject({ status: 422 });
        expect(await cells.repository().count()).toBe(0);
      },
    );
  });
}

on('mariadb')("MariaDB's zero dates", () => {
  const transformer = { from: (value) => value, to: (value) => value };
  const cells = useCells('mariadb', {
    day: { type: 'date' },
    moment: { type: 'datetime' },
    stamp: { type: 'timestamp' },
    transformed: { type: 'datetime', transformer },
  });
  const real = '2020-01-02';

  describe.each([
    ['day', 'date', real],
    ['moment', 'datetime', `${real}T00:00:00.000Z`],
    ['stamp', 'datetime', `${real}T00:00:00.000Z`],
    ['transformed', 'datetime', `${real}T00:00:00.000Z`],
  ])('in %s', (name, type, sent) => {
    const partial = name === 'stamp' ? '0000-00-00' : '2020-01-00';
    beforeEach(() =>
      cells
        .repository()
        .query(`INSERT INTO cells (id, ${name}) VALUES (1, '0000-00-00'), (2, '${real}'), (3, '${partial}')`),
    );

    it('read as null', async () => {
      expect(await cells.values(name, type)).toEqual([null, sent, null]);
    });

    it('count as null in a filter', async () => {
      expect(await cells.values(name, type, 'value[null]=true')).toEqual([null, null]);
      expect(await cells.values(name, type, 'value[null]=false')).toEqual([sent]);
    });

    it('are each met once in a sorted walk', async () => {
      for (const order of ['value', '-value'])
        expect(await cells.values(name, type, `order_by=${order}`)).toHaveLength(3);
    });
  });
});

on('postgres')("PostgreSQL's special columns in a string field", () => {
  const texts = {
    point: '(1,2.5)',
    circle: '<(1,2),3>',
    interval: '1 day 02:00:00',
    cube: '(1, 2.5)',
    hstore: '"a"=>"1"',
  };
  const cells = useCells('postgres', {
    ...Object.fromEntries(Object.keys(texts).map((type) => [type, { type }])),
    hstore: { type: 'hstore', hstoreType: 'object' },
  });

  it.each(Object.entries(texts))('writes, lists and finds a %s as its text', async (name, text) => {
    await cells.create(name, 'string', text);
    expect(await cells.values(name, 'string', `value[eq]=${encodeURIComponent(text)}`)).toEqual([text]);
  });
});

on('postgres')('a case-insensitive ICU collation', () => {
  const cells = useCells('postgres', { name: { type: 'text' } });

  beforeAll(() =>
    cells.repository().query(`
      CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
      ALTER TABLE cells ALTER name TYPE text COLLATE caseless`),
  );
  beforeEach(() => cells.repository().insert(['bob', 'Ann', 'BOB', 'ann'].map((name, id) => ({ id, name }))));

  it.each([
    ['value[eq]=ANN', ['Ann', 'ann']],
    ['order_by=value', ['Ann', 'ann', 'bob', 'BOB']],
    ['value[contains]=O', ['bob', 'BOB']],
    ['value[starts_with]=b', ['bob', 'BOB']],
  ])('answers %s', async (url, names) => {
    expect(await cells.values('name', 'string', url)).toEqual(names);
  });
});

on('postgres')('a field over a special column, at boot', () => {
  const start = useApps('express');
  const cells = useCells('postgres', { span: { type: 'int4range' } });

  it.each([
    ['string', []],
    ['integer', [expect.stringMatching(/CellDto\.value does not fit its source.*int4range holds no integer/)]],
  ])('is named only if its type cannot work: %s', async (type, expected) => {
    const controller = resource(dtoOf('span', type), fromTypeOrm(cells.repository()));
    Public()(controller);
    const { lines, application } = captureLog();
    await start(controller, { application });
    expect(lines).toEqual(expected);
  });
});
