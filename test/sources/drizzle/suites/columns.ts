import { ApiField, ApiFilter, ListQuery, Sortable, type ApiFieldOptions } from 'nestjs-apivalk';
import { walk } from '../../conformance/library/sources';
import { refusal } from '../../conformance/shelter/sources';
import type { Driver } from '../drivers';

interface Sample {
  /** The column's type in the table. */
  readonly ddl: string;
  readonly column: () => any;
  readonly field: ApiFieldOptions;
  /** Two values in ascending order, as a client sends them. */
  readonly sent: [unknown, unknown];
  /** The same as Drizzle has them. @default `sent` */
  readonly held?: [unknown, unknown];
}

const instants: Sample['sent'] = ['2024-01-02T03:04:05.000Z', '2024-01-02T13:00:00.000Z'];
const dates = instants.map((each) => new Date(each as string)) as Sample['held'];
const instant = { field: { type: 'datetime' }, sent: instants, held: dates } as const;
const json = { field: { type: 'json' }, sent: [{ a: [1, 'ü'] }, { b: null }] } as Pick<Sample, 'field' | 'sent'>;
const large = { field: { type: 'bigint' }, sent: ['9', '9007199254740993'], held: [9n, 9007199254740993n] } as const;
const truth = { field: { type: 'boolean' }, sent: [false, true] } as const;
const bytes = { field: { type: 'byte' }, sent: ['AAE=', '/w=='], held: [Buffer.of(0, 1), Buffer.of(255)] } as const;

function samplesOf({ core, engine }: Driver): Record<string, any> {
  const custom = (ddl: string, conversions: object = {}) => ({
    ddl,
    column: () => core.customType({ dataType: () => ddl, ...conversions })(),
  });
  const cents = {
    ...custom('integer', { toDriver: (value) => Math.round(value * 100), fromDriver: (value) => Number(value) / 100 }),
    field: { type: 'number' },
    sent: [1.5, 10.25],
  };
  const list = {
    ...custom('text', { toDriver: (value) => value.join('|'), fromDriver: (value) => value.split('|') }),
    field: { type: ['string'] },
    sent: [['a', 'b'], ['c']],
  };
  const utc = (ddl: string) => ({
    ...custom(ddl, {
      toDriver: (date) => date.toISOString().slice(0, 23).replace('T', ' '),
      fromDriver: (text) => new Date(`${text.replace(' ', 'T')}Z`),
    }),
    ...instant,
    field: {},
  });
  const shared = { 'a custom number': cents, 'a custom list': list };

  if (engine === 'sqlite') {
    const integer = (mode: string) => ({ ddl: 'integer', column: () => core.integer({ mode }) });
    const blob = (mode: string) => ({ ddl: 'blob', column: () => core.blob({ mode }) });
    return {
      ...shared,
      'a custom datetime': utc('datetime'),
      'a timestamp in seconds': { ...integer('timestamp'), ...instant },
      'a timestamp in milliseconds': { ...integer('timestamp_ms'), ...instant },
      'ISO text': { ddl: 'text', column: () => core.text(), ...instant, held: instants },
      'a boolean': { ...integer('boolean'), ...truth },
      'JSON in text': { ddl: 'text', column: () => core.text({ mode: 'json' }), ...json },
      'JSON in a blob': { ...blob('json'), ...json },
      'a bigint in a blob': { ...blob('bigint'), ...large },
      'a buffer': { ...blob('buffer'), ...bytes },
      'a real': { ddl: 'real', column: () => core.real(), field: { type: 'number' }, sent: [2.5, 10] },
    };
  }
  const servers = {
    ...shared,
    'a boolean': { ddl: 'boolean', column: () => core.boolean(), ...truth },
    'a bigint': { ddl: 'bigint', column: () => core.bigint({ mode: 'bigint' }), ...large },
    'a decimal': {
      ddl: 'decimal(8, 2)',
      column: () => core.decimal({ precision: 8, scale: 2 }),
      field: { type: 'decimal' },
      sent: ['9.50', '10.00'],
    },
    'a date': {
      ddl: 'date',
      column: () => core.date({ mode: 'string' }),
      field: { type: 'date' },
      sent: ['2024-01-02', '2024-11-01'],
    },
    'a time': { ddl: 'time', column: () => core.time(), field: { type: 'string' }, sent: ['03:04:05', '13:00:00'] },
  };
  if (engine === 'mariadb')
    return {
      ...servers,
      'a custom datetime': utc('datetime(3)'),
      'a datetime': { ddl: 'datetime(3)', column: () => core.datetime({ fsp: 3 }), ...instant },
      'a timestamp': { ddl: 'timestamp NULL', column: () => core.timestamp(), ...instant },
      'an enum': {
        ddl: "enum('z', 'a')",
        column: () => core.mysqlEnum(['z', 'a']),
        field: { type: 'string' },
        sent: ['a', 'z'],
      },
      'a year': { ddl: 'year', column: () => core.year(), field: { type: 'integer' }, sent: [1999, 2024] },
    };
  const mood = core.pgEnum('mood', ['z', 'a']);
  return {
    ...servers,
    'a custom datetime': utc('timestamp'),
    'custom bytes': { ...custom('bytea'), ...bytes },
    'a timestamp': { ddl: 'timestamp(3)', column: () => core.timestamp({ precision: 3 }), ...instant },
    'a timestamp with a zone': { ddl: 'timestamptz', column: () => core.timestamp({ withTimezone: true }), ...instant },
    'an enum': { ddl: 'mood', column: () => mood(), field: { type: 'string' }, sent: ['a', 'z'] },
    'an array of enums': {
      ddl: 'mood[]',
      column: () => mood().array(),
      field: { type: ['string'] },
      sent: [['a'], []],
    },
    'an array of text': {
      ddl: 'text[]',
      column: () => core.text().array(),
      field: { type: ['string'] },
      sent: [['a,"b"', '{c}'], []],
    },
    'an array of a custom type': {
      ddl: 'integer[]',
      column: () => cents.column().array(),
      field: { type: ['number'] },
      sent: [[1.5, 2], []],
    },
    jsonb: { ddl: 'jsonb', column: () => core.jsonb(), ...json },
    'a point': {
      ddl: 'point',
      column: () => core.point({ mode: 'xy' }),
      field: { type: 'json' },
      sent: [
        { x: 1, y: 2.5 },
        { x: 3, y: 4 },
      ],
    },
    'an interval': {
      ddl: 'interval',
      column: () => core.interval(),
      field: { type: 'string' },
      sent: ['1 day', '2 days'],
    },
    'an address': {
      ddl: 'inet',
      column: () => core.inet(),
      field: { type: 'string' },
      sent: ['10.0.0.9', '10.0.0.10'],
    },
  };
}

export function describeColumns(driver: Driver): void {
  const { fromDrizzle, orm, core, engine, run, open } = driver;
  let tables = 0;

  async function sourceOf({ ddl, column, field }: Pick<Sample, 'ddl' | 'column' | 'field'>) {
    const name = `sample_${tables++}`;
    await run(`CREATE TABLE ${name} (id integer PRIMARY KEY, value ${ddl})`);
    const table = driver.table(name, { id: driver.int().primaryKey(), value: column() });
    const isScalar = !Array.isArray(field.type) && field.type !== 'json' && field.type !== 'byte';
    class SampleDto {
      @ApiField({ type: 'integer', readOnly: false }) id!: number;
      @ApiField({ ...field, nullable: true }) value!: Date;
    }
    if (isScalar) for (const decorate of [ApiFilter(), Sortable()]) decorate(SampleDto.prototype, 'value');
    const db = open();
    const source = fromDrizzle(db, table);
    const list = async (url: string) =>
      JSON.parse(JSON.stringify((await source.list(ListQuery.parse(SampleDto, url))).data));
    const ids = async (url: string) => (await list(url)).map(({ id }) => id);
    return { db, table, source, list, ids, isScalar, query: ListQuery.for(SampleDto), SampleDto };
  }

  describe('columns', () => {
    beforeAll(() => (engine === 'postgres' ? run("CREATE TYPE mood AS ENUM ('z', 'a')") : undefined));

    it.each(Object.entries<Sample>(samplesOf(driver)))('agree with Drizzle on %s', async (_, sample) => {
      const { sent, held = sent } = sample;
      const { db, table, source, list, ids, isScalar, query, SampleDto } = await sourceOf(sample);
      await db.insert(table).values({ id: 1, value: held[1] });
      await source.createMany(query, [{ id: 2, value: sent[1] }, { id: 3 }, { id: 4, value: sent[0] }]);
      await source.updateMany(query, [
        { id: 2, value: sent[0] },
        { id: 3, value: sent[1] },
        { id: 4, value: null },
      ]);

      const stored = await db.select().from(table).orderBy(table.id);
      expect(stored.map(({ value }) => value)).toEqual([held[1], held[0], held[1], null]);
      expect((await list('')).map(({ value }) => value)).toEqual([sent[1], sent[0], sent[1], null]);
      if (!isScalar) return;
      expect(await ids(`value[eq]=${encodeURIComponent(String(sent[1]))}`)).toEqual([1, 3]);
      const pages = await walk(source, ListQuery.parse(SampleDto, 'order_by=value'), 1);
      expect(pages.flat().map(({ id }) => id)).toEqual([2, 1, 3, 4]);
    });

    it('refuse a value that a custom type throws for, and name its field', async () => {
      const toDriver = (value: string) => new URL(value).href;
      const column = () => core.customType({ dataType: () => 'text', toDriver })();
      const { source, query, list } = await sourceOf({ ddl: 'text', column, field: { type: 'string' } });
      expect(await refusal(source.create(query, { id: 1, value: 'no URL' }))).toEqual([422, 'value']);
      expect(await refusal(list('value[eq]=nothing'))).toEqual([422, 'value']);
    });

    it('write a custom type that gives SQL', async () => {
      const column = () => core.customType({ dataType: () => 'text', toDriver: (value) => orm.sql`upper(${value})` })();
      const { source, query } = await sourceOf({ ddl: 'text', column, field: { type: 'string' } });
      expect((await source.create(query, { id: 1, value: "it's" })).data.value).toBe("IT'S");
    });

    if (engine !== 'sqlite') return;

    it.each([
      ['timestamp', '05.001', '05'],
      ['timestamp_ms', '05.000001', '05.000'],
    ])('of the mode %s compare with a bound that is finer than they are', async (mode, after, exactly) => {
      const column = () => core.integer({ mode });
      const { source, query, ids } = await sourceOf({ ddl: 'integer', column, field: instant.field });
      await source.create(query, { id: 1, value: instants[0] });
      const at = (operator: string, seconds: string) => ids(`value[${operator}]=2024-01-02T03:04:${seconds}Z`);
      expect([await at('gte', after), await at('lt', after), await at('eq', exactly)]).toEqual([[], [1], [1]]);
      const { min } = await source.aggregate(query, { min: ['value'] });
      expect(new Date(min.value)).toEqual(dates![0]);
    });

    it('compare with a number that is beyond any double', async () => {
      const column = () => core.numeric();
      const { source, query, ids } = await sourceOf({ ddl: 'numeric', column, field: { type: 'decimal' } });
      await source.create(query, { id: 1, value: '1.5' });
      expect([await ids(`value[lt]=${'9'.repeat(400)}`), await ids(`value[lt]=-${'9'.repeat(400)}`)]).toEqual([
        [1],
        [],
      ]);
    });

    it("of text keep the form of a default that is SQLite's own time", async () => {
      const column = () => core.text().default(orm.sql`(CURRENT_TIMESTAMP)`);
      const { db, table, source, query, ids } = await sourceOf({ ddl: 'text', column, field: instant.field });
      await source.create(query, { id: 1, value: instants[0] });
      expect(await db.select().from(table)).toEqual([{ id: 1, value: '2024-01-02 03:04:05.000' }]);
      expect(await ids('value[lt]=2024-01-02T04:00:00Z')).toEqual([1]);
    });

    it.each(['text', 'blob'])('of JSON in %s are filtered by a path', async (ddl) => {
      const column = () => core[ddl]({ mode: 'json' });
      const field = { type: 'json', paths: { size: 'integer' } } as const;
      const { source, query } = await sourceOf({ ddl, column, field });
      class FilteredDto {
        @ApiField({ type: 'integer' }) id!: number;
        @ApiField(field) @ApiFilter() value!: object;
      }
      await source.createMany(query, [
        { id: 1, value: { size: 2 } },
        { id: 2, value: { size: 10 } },
      ]);
      const { data } = await source.list(ListQuery.parse(FilteredDto, 'value.size[gt]=3'));
      expect(data).toEqual([{ id: 2, value: { size: 10 } }]);
    });
  });
}
