import { ApiField, ApiFilter } from 'nestjs-apivalk';
import { fromPrisma } from 'nestjs-apivalk/prisma';
import { eachOrSkip } from '../../support/databases';
import { ask, everyClient, refusal, useClient } from './blog';
import { schemaText } from './installed';

const models = `
enum Size {
  SMALL @map("it's small")
  LARGE
}

model Thing {
  id     BigInt    @id @default(autoincrement())
  code   String?   @db.Uuid
  name   String?   @db.VarChar(5)
  day    DateTime? @db.Date
  time   DateTime? @db.Time(6)
  zoned  DateTime? @db.Timestamptz(6)
  ip     String?   @db.Inet
  cash   Decimal?  @db.Money
  bytes  Bytes?
  words  String[]
  counts Int[]
  sizes  Size[]
  span   Unsupported("interval")?
}

model Tick {
  at        DateTime @id @db.Timestamptz(6)
  value     Int
  updatedAt DateTime @updatedAt
}

model Place {
  id    Int @id
  point Unsupported("point")
}`;

const tablesIn = (schema: string) => [
  `CREATE TYPE ${schema}."Size" AS ENUM ('it''s small', 'LARGE')`,
  `CREATE TABLE ${schema}."Thing" (id bigserial PRIMARY KEY, code uuid, name varchar(5), day date, time time(6),
    zoned timestamptz(6), ip inet, cash money, bytes bytea, words text[], counts int[], sizes ${schema}."Size"[], span interval)`,
  `CREATE UNIQUE INDEX folded ON ${schema}."Thing" (lower(name))`,
  `CREATE TABLE ${schema}."Tick" (at timestamptz(6) PRIMARY KEY, value int NOT NULL, "updatedAt" timestamp(3) NOT NULL)`,
];

class ThingDto {
  @ApiField({ type: 'bigint' }) id!: string;
  @ApiField({ type: 'string', nullable: true }) code?: string | null;
  @ApiField({ type: 'string', nullable: true }) name?: string | null;
  @ApiField({ type: 'date', nullable: true }) day?: string | null;
  @ApiField({ type: 'string', nullable: true }) time?: string | null;
  @ApiFilter() @ApiField({ type: 'datetime', nullable: true }) zoned?: string | null;
  @ApiField({ type: 'string', nullable: true }) ip?: string | null;
  @ApiField({ type: 'decimal', nullable: true }) cash?: string | null;
  @ApiField({ type: 'byte', nullable: true }) bytes?: string | null;
  @ApiField({ type: 'string', array: true }) words?: string[];
  @ApiField({ type: 'integer', array: true }) counts?: number[];
  @ApiFilter() @ApiField({ enum: ['SMALL', 'LARGE'], array: true }) sizes?: string[];
}

class TickDto {
  @ApiField({ id: true, type: 'datetime' }) at!: string;
  @ApiField({ type: 'integer' }) value!: number;
}

class PlaceDto {
  @ApiField({ type: 'integer', readOnly: false }) id!: number;
}

const things = ask(ThingDto);

const sample = {
  code: '0190c3c8-7f3a-7000-8000-000000000001',
  day: '2026-01-02',
  time: '08:30:00.000001',
  zoned: '2026-03-08T02:30:00.120Z',
  ip: '10.0.0.1',
  cash: '12.50',
  bytes: 'AP8Q',
  words: ['a,b', 'NULL', ''],
  counts: [1, -2],
  sizes: ['SMALL', 'LARGE'],
};

eachOrSkip(everyClient.filter(([, engine]) => engine === 'postgres'))('Prisma %s on %s', (version, engine) => {
  const statements = ['CREATE SCHEMA other', ...tablesIn('public'), ...tablesIn('other')];
  const database = useClient(version, engine, schemaText(version, engine, models), statements);
  beforeEach(() => database.run('TRUNCATE "Thing", "Tick", other."Thing"'));

  it.each(['UTC', 'Asia/Kolkata'])('stores its native types in a session in %s', async (zone) => {
    const source = fromPrisma(database.connect({ driver: { options: `-c timezone=${zone}` } }).thing);
    const [full, ...empty] = await source.createMany(things, [sample, {}, {}, {}]);
    expect(full!.data).toMatchObject(sample);
    const [first, ...others] = empty.map(({ data }) => data.id);
    expect((await source.update(things, first, sample)).data).toMatchObject(sample);
    const { sizes, ...plain } = sample;
    for (const values of [plain, sample]) {
      const changed = await source.updateMany(
        things,
        others.map((id) => ({ ...values, id, name: `${id}` })),
      );
      expect(changed.map(({ data }) => data)).toMatchObject([values, values]);
    }
    expect(await database.prisma.thing.count({ where: { zoned: sample.zoned, sizes: { equals: sizes } } })).toBe(4);
  });

  it('reads a list that was never set as an empty one, and filters a list of a mapped enum', async () => {
    const source = fromPrisma(database.prisma.thing);
    expect((await source.create(things, {})).data).toMatchObject({ words: [], counts: [], sizes: [] });
    const { data } = await source.create(things, { sizes: ['SMALL'] });
    expect((await source.list(ask(ThingDto, 'sizes[has]=SMALL'))).data).toEqual([data]);
  });

  it.each([
    [{ code: 'x' }, 'code'],
    [{ name: 'too long' }, 'name'],
    [{ time: 'noon' }, 'body'],
    [{ ip: 'x' }, 'body'],
    [{ counts: [2 ** 40] }, 'counts'],
    [{ words: [null] }, 'words'],
    [{ sizes: ["it's small"] }, 'sizes'],
    [{ name: 'a\0' }, 'name'],
  ])('refuses %j with a 422', async (input, property) => {
    expect(await refusal(fromPrisma(database.prisma.thing).create(things, input))).toEqual([422, property]);
  });

  it('names the field of a unique index that the schema cannot declare', async () => {
    const source = fromPrisma(database.prisma.thing);
    await source.create(things, { name: 'a' });
    expect(await refusal(source.create(things, { name: 'A' }))).toEqual([409, 'name']);
  });

  it('finds a row by a key that has microseconds', async () => {
    const [ticks, query] = [fromPrisma(database.prisma.tick), ask(TickDto)];
    const keys = [1, 2, 3].map((at) => `2026-01-01T00:00:00.00${at}001Z`);
    await ticks.createMany(
      query,
      keys.map((at, value) => ({ at, value })),
    );
    await ticks.update(query, keys[1], { value: 9 });
    await ticks.delete(query, keys[0]);
    expect((await ticks.list(query)).data.map(({ value }) => value)).toEqual([9, 2]);
  });

  it("uses the adapter's schema, whatever the search path is", async () => {
    const other = fromPrisma(database.connect({ adapter: { schema: 'other' } }).thing);
    const searching = fromPrisma(database.connect({ driver: { options: '-c search_path=other' } }).thing);
    await other.create(things, { name: 'other' });
    await searching.create(things, { name: 'plain' });
    expect((await other.list(things)).data).toMatchObject([{ name: 'other' }]);
    expect((await searching.list(things)).data).toMatchObject([{ name: 'plain' }]);
    expect(await refusal(other.create(things, { name: 'OTHER' }))).toEqual([409, 'name']);
  });

  it('asks for the schema of an adapter that does not tell it', async () => {
    const client = database.connect();
    delete client._engineConfig.adapter.options;
    expect(() => fromPrisma(client.thing)).toThrow("{ databaseSchema: 'public' }");
    expect((await fromPrisma(client.thing, { databaseSchema: 'public' }).list(things)).total).toBe(0);
  });

  it('says that it cannot create a row with a required Unsupported field', async () => {
    await expect(fromPrisma(database.prisma.place).create(ask(PlaceDto), { id: 1 })).rejects.toThrow(
      'Place.point: Prisma cannot create rows',
    );
  });
});
