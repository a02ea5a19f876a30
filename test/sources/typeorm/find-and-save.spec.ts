import { execFileSync } from 'node:child_process';
import { inspect } from 'node:util';
import { ApiField, ApiFilter, ListQuery } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { EntitySchema } from 'typeorm';
import { engines, useDatabase, type Engine } from '../../support/databases';
import { absentTypes, samplesOf, type Sample } from './column-samples';

/** Jest must know what to skip before anything is awaited, so another process asks the server. */
function availableExtensions(): string[] {
  const script = `
    const pool = new (require('pg').Pool)({ connectionString: process.env.POSTGRES_URL });
    pool.query('SELECT name FROM pg_available_extensions')
      .then(({ rows }) => console.log(rows.map((row) => row.name).join(' ')))
      .finally(() => pool.end());`;
  return execFileSync(process.execPath, ['-e', script], { cwd: __dirname, encoding: 'utf8' }).split(/\s/);
}

const print = (value: unknown) => inspect(value, { depth: null, breakLength: Infinity, compact: true });

/** `printing` shows exactly what a transformer is given, and hands the driver a value of another kind than the field's. */
const transformers = {
  no: () => undefined,
  identity: () => ({ from: (value) => value, to: (value) => value }),
  printing: ({ value }: Sample) => ({
    from: (loaded) => (loaded === null ? null : print(loaded)),
    to: (printed) => (typeof printed === 'string' ? value : printed),
  }),
};

const exactly: Record<Engine, (name: string) => string> = {
  sqlite: (name) => `quote(${name})`,
  postgres: (name) => `${name}::text`,
  mariadb: (name) => `HEX(${name})`,
};

const asJson = (value: unknown) => JSON.parse(JSON.stringify(value));

describe.each(engines)('every column type of TypeORM, on %s', (engine) => {
  const extensions = engine === 'postgres' ? availableExtensions() : [];
  const samples = samplesOf(engine);
  const present = samples.filter(({ extension }) => !extension || extensions.includes(extension));
  const entities = Object.entries(transformers).map(([name, transformer]) => {
    const columns = present.map((sample) => [
      sample.name,
      { type: sample.type, nullable: true, transformer: transformer(sample), ...sample.column },
    ]);
    return new EntitySchema<any>({
      name: `${name}_transformer`,
      columns: { id: { type: 'int', primary: true, generated: true }, ...Object.fromEntries(columns) },
    });
  });
  // Without `dateStrings`, `find` gives the day before in a process that is west of the connection's time zone.
  const database = useDatabase(engine, { entities, ...(engine === 'mariadb' && { dateStrings: ['DATE'] }) });

  // We take a timestamp without a zone as UTC, and pg takes it as local time. This has pg do as in a process in UTC.
  if (engine === 'postgres') {
    const { defaults, types } = jest.requireActual('pg');
    const local = types.getTypeParser(types.builtins.TIMESTAMP);
    beforeAll(() => {
      defaults.parseInputDatesAsUTC = true;
      types.setTypeParser(types.builtins.TIMESTAMP, (text: string) => new Date(`${text}Z`));
    });
    afterAll(() => {
      defaults.parseInputDatesAsUTC = false;
      types.setTypeParser(types.builtins.TIMESTAMP, local);
    });
  }

  it('has a sample, unless the server lacks it', () => {
    const covered = [...samples.map(({ type }) => type), ...absentTypes[engine]];
    expect(database.dataSource.driver.supportedDataTypes.filter((type: any) => !covered.includes(type))).toEqual([]);
  });

  describe.each(Object.keys(transformers))('with %s transformer', (kind) => {
    const table = `${kind}_transformer`;
    const repository = () => database.dataSource.getRepository<any>(table);
    const isPrinted = kind === 'printing';
    let saved: any;

    beforeAll(async () => {
      await repository().save(Object.fromEntries(present.map(({ name, value }) => [name, isPrinted ? '' : value])));
      await repository().save({});
      saved = await repository().findOneByOrFail({ id: 1 });
    });

    for (const sample of samples) {
      const { name, type } = sample;
      const field = isPrinted ? 'string' : sample.field;
      const isFiltered = typeof sample.field === 'string' && !['json', 'byte'].includes(sample.field);
      const title = `${type} as ${print(sample.field)}`;
      const test = present.includes(sample) ? it : it.skip;

      class RowDto {
        @ApiField({ type: 'integer' }) @ApiFilter() id!: number;
        @ApiField({ type: field as any, from: name, nullable: true }) value!: unknown;
      }
      if (isFiltered) ApiFilter()(RowDto.prototype, 'value');

      async function listed(url: string) {
        const query = ListQuery.parse(RowDto, `id[lte]=2&${url}`);
        const direct = await fromTypeOrm(repository()).list(query);
        const built = await fromTypeOrm(repository().createQueryBuilder('row')).list(query);
        return asJson({ repository: direct.data, builder: built.data });
      }
      const fromBoth = (...rows: object[]) => asJson({ repository: rows, builder: rows });
      const sent = () => (field === 'byte' ? Buffer.from(saved[name]).toString('base64') : saved[name]);
      const stored = (id: number) =>
        database.dataSource.query(`SELECT ${exactly[engine](name)} AS cell FROM ${table} WHERE id = ${id}`);

      test(`lists ${title} as find does`, async () => {
        expect(saved[name]).not.toBeNull();
        expect(await listed('')).toEqual(fromBoth({ id: 1, value: sent() }, { id: 2, value: null }));
      });

      test(`stores ${title} as save does`, async () => {
        const source = fromTypeOrm(repository());
        const query = ListQuery.for(RowDto);
        const value = isPrinted ? saved[name] : sample.value;
        const { id } = (await source.create(query, { value })).data;
        const created = await stored(id);
        await source.update(query, id, { value: null });
        const cleared = await stored(id);
        await source.update(query, id, { value });
        expect([created, cleared, await stored(id)]).toEqual([await stored(1), await stored(2), await stored(1)]);
      });

      if (!isFiltered) continue;
      test(`finds ${title} by its value`, async () => {
        const url = `value[eq]=${encodeURIComponent(asJson(sent()))}`;
        expect(await listed(url)).toEqual(fromBoth({ id: 1, value: sent() }));
      });
    }
  });
});
