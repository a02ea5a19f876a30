import { ApiField, ApiFilter, ListQuery, Sortable } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import * as orm from 'typeorm';
import { engines, useDatabase, type Engine } from '../../support/databases';

enum Level {
  Low = 1,
  Mid = 2,
  Top = 10,
}

class Audit {
  @orm.Column() @ApiField() at!: Date;
  @orm.Column() @ApiField() by!: string;
}

// The entities are their own DTOs, and most types are only reflected.
@orm.Entity()
class Task {
  @orm.PrimaryColumn() @ApiField() id!: number;
  @orm.Column('simple-enum', { enum: Level }) @ApiFilter() @Sortable() level!: number;
  @orm.Column('simple-enum', { enum: Level }) @ApiField({ enum: Level }) @ApiFilter() @Sortable() rank!: Level;
  @orm.Column('varchar') @ApiFilter() @Sortable() size!: number;
  @orm.Column('bigint') @ApiField() serial!: string;
  @orm.Column('decimal', { precision: 6, scale: 2 }) @ApiField() cost!: string;
  @orm.Column('date') @ApiField() due!: string;
  @orm.Column(() => Audit) @ApiField() audit!: Audit;

  @orm.AfterLoad() initial() {
    this.audit.by = this.audit.by[0]!;
    if (this.id === 2) Object.assign(this, { audit: null });
  }
}

@orm.Entity()
class Probe {
  @orm.PrimaryColumn() @ApiField() id!: number;
  @orm.Column('inet') @ApiFilter() address!: string;
  @orm.Column('interval') @ApiFilter() every!: string;
  @orm.Column('time') @ApiFilter() starts!: string;
  @orm.Column('enum', { enum: Level, array: true }) @ApiField({ type: ['integer'] }) @ApiFilter() levels!: number[];
}

const reading = (engine: Engine) => {
  const type = engine === 'postgres' ? 'timestamp' : 'datetime';
  return new orm.EntitySchema({
    name: 'reading',
    columns: { at: { type, precision: 6, primary: true }, place: { type: 'varchar' } },
  });
};

class ReadingDto {
  @ApiField({ id: true }) at!: Date;
  @ApiField() place!: string;
}

describe.each(engines)('columns that say more than their fields, on %s', (engine) => {
  const database = useDatabase(engine, {
    entities: [Task, reading(engine), ...(engine === 'postgres' ? [Probe] : [])],
  });
  const tasks = () => database.dataSource.getRepository(Task);
  const ids = async (url: string) =>
    (await fromTypeOrm(tasks()).list(ListQuery.parse(Task, url))).data.map(({ id }) => id);

  beforeAll(async () => {
    const levels = [Level.Low, Level.Top, Level.Mid, Level.Low];
    await tasks().insert(
      levels.map((level, at) => ({
        id: at + 1,
        level,
        rank: level,
        size: level,
        serial: '9007199254740993',
        cost: '1.50',
        due: '2020-01-02',
        audit: { at: () => "'2020-01-02 03:00:00'", by: 'Ann' },
      })),
    );
  });

  it.each(['level', 'size'])('compares the numbers in %s as numbers, though they are stored as text', async (name) => {
    const urls = ['=10', '[gt]=2', '[lt]=1.5', '[in]=2,7'];
    expect(await Promise.all(urls.map((url) => ids(name + url)))).toEqual([[2], [2], [1, 4], [3]]);
  });

  it.each(['level', 'rank', 'size'] as const)('sorts and walks by the numbers in %s', async (name) => {
    const walked: number[] = [];
    for await (const { data } of fromTypeOrm(tasks()).pages(ListQuery.for(Task).orderBy(`-${name}`), { size: 1 }))
      walked.push(...data.map(({ id }) => id));
    expect([await ids(`order_by=${name}`), walked]).toEqual([
      [1, 4, 3, 2],
      [2, 3, 4, 1],
    ]);
  });

  it('finds, groups and sums the members of a numeric enum', async () => {
    const query = ListQuery.parse(Task, 'rank[in]=1,10');
    expect(await fromTypeOrm(tasks()).aggregate(query, { groupBy: ['rank'], sum: ['size'], max: ['level'] })).toEqual([
      { group: { rank: 1 }, count: 2, sum: { size: 2 }, max: { level: 1 } },
      { group: { rank: 10 }, count: 1, sum: { size: 10 }, max: { level: 10 } },
    ]);
  });

  it('sends exact values through a builder, beside what a hook set in an embedded object', async () => {
    const page = await fromTypeOrm(tasks().createQueryBuilder('task')).list(ListQuery.for(Task));
    expect(page.data[0]).toMatchObject({
      serial: '9007199254740993',
      cost: '1.50',
      due: '2020-01-02',
      audit: { at: new Date('2020-01-02T03:00:00Z'), by: 'A' },
    });
    expect(page.data[1]!.audit).toBeNull();
  });

  it('gives each row its own entity, though the driver shifts and rounds their keys', async () => {
    const times = ['00:00:00.000001', '00:00:00.000002', '08:00:00.000000', '16:00:00.000000'];
    await database.dataSource.query(
      `INSERT INTO reading VALUES ${times.map((time, at) => `('2020-01-02 ${time}', 'p${at}')`).join(', ')}`,
    );
    const builder = database.dataSource.getRepository('reading').createQueryBuilder('reading');
    const page = await fromTypeOrm(builder).list(ListQuery.for(ReadingDto));
    expect(page.data.map(({ place }) => place)).toEqual(['p0', 'p1', 'p2', 'p3']);
  });

  if (engine !== 'postgres') return;

  describe("with PostgreSQL's own types", () => {
    const probes = () => database.dataSource.getRepository(Probe);
    const list = (url: string) => fromTypeOrm(probes()).list(ListQuery.parse(Probe, url));
    const probe = { id: 1, address: '10.0.0.1', every: '1 day', starts: '10:00:00', levels: [2, 10] };
    beforeAll(() => probes().insert({ ...probe }));

    it('sends an address and an interval as the database prints them', async () => {
      const built = await fromTypeOrm(probes().createQueryBuilder('probe')).list(ListQuery.for(Probe));
      expect([(await list('address=10.0.0.1&every=1+day')).data, built.data]).toEqual([[probe], [probe]]);
    });

    it('looks for a number in an array of an enum', async () => {
      expect([(await list('levels[has]=10')).total, (await list('levels[has]=7')).total]).toEqual([1, 0]);
    });

    it.each(['every=99999999999999+years', 'starts=10:00+no/where'])('refuses %s', async (url) => {
      await expect(list(url)).rejects.toMatchObject({ status: 422 });
    });
  });
});
