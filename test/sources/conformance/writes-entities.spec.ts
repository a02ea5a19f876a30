import { ApiField, ApiRelation, ListQuery } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import {
  BeforeInsert,
  BeforeUpdate,
  ChildEntity,
  Column,
  CreateDateColumn,
  DeleteDateColumn,
  Entity,
  ManyToOne,
  PrimaryGeneratedColumn,
  RelationId,
  TableInheritance,
  Tree,
  TreeParent,
  UpdateDateColumn,
  VersionColumn,
} from 'typeorm';
import { engines, useDatabase } from '../../support/databases';
import { refusal } from './shelter/sources';

@Entity()
@TableInheritance({ column: { type: 'varchar', name: 'kind' } })
class Team {
  @PrimaryGeneratedColumn() id!: number;
  @Column() name!: string;
}

@ChildEntity()
class Squad extends Team {}

class Address {
  @Column({ default: 'Oslo' }) city!: string;
  @Column('varchar', { nullable: true }) zip!: string | null;
}

@Entity()
class Member {
  @PrimaryGeneratedColumn('uuid') id!: string;
  @Column() name!: string;
  @Column() slug!: string;
  @Column('varchar', { nullable: true, select: false }) hash!: string | null;
  @Column() level: number = 1;
  @Column('int', {
    nullable: true,
    transformer: { to: (euros) => euros && euros * 100, from: (cents) => cents && cents / 100 },
  })
  fee!: number | null;
  @Column('simple-array', { nullable: true }) roles!: string[] | null;
  @Column({ type: Date, nullable: true }) greeted!: Date | null;
  @Column(() => Address) address!: Address;
  @ManyToOne(() => Team) team!: Team | null;
  @RelationId((member: Member) => member.team) teamId!: number;
  @VersionColumn() version!: number;
  @CreateDateColumn() created!: Date;
  @UpdateDateColumn() updated!: Date;
  @DeleteDateColumn() deleted!: Date;
  password?: string;

  @BeforeInsert()
  @BeforeUpdate()
  derive() {
    this.slug = this.name.toLowerCase();
    this.greeted = new Date('2026-06-01T12:00:00Z');
    if (this.password) this.hash = `#${this.password}`;
  }
}

@Entity()
@Tree('materialized-path')
class Branch {
  @PrimaryGeneratedColumn() id!: number;
  @TreeParent() parent!: Branch;
}

const optional = { optional: true, nullable: true };

class TeamDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiField() name!: string;
}

class AddressDto {
  @ApiField({ optional: true }) city?: string;
  @ApiField({ type: 'string', ...optional }) zip?: string | null;
}

class MemberDto {
  @ApiField() id!: string;
  @ApiField() name!: string;
  @ApiField({ readOnly: true }) slug!: string;
  @ApiField({ writeOnly: true }) password?: string;
  @ApiField({ hidden: true }) hash?: string;
  @ApiField({ readOnly: true }) level!: number;
  @ApiField({ readOnly: true }) version!: number;
  @ApiField({ readOnly: true, type: 'datetime' }) greeted!: string;
  @ApiField({ type: 'number', ...optional }) fee?: number | null;
  @ApiField({ type: ['string'], ...optional }) roles?: string[];
  @ApiField({ type: () => AddressDto }) address?: AddressDto;
  @ApiField({ type: 'integer', from: 'teamId', ...optional }) team_id?: number | null;
  @ApiRelation(() => TeamDto) team?: TeamDto;
}

const members = ListQuery.for(MemberDto);
const teams = ListQuery.for(TeamDto);

describe.each(engines)('writes to an entity (%s)', (engine) => {
  const database = useDatabase(engine, { entities: [Team, Squad, Member, Branch] });
  const source = (entity: any = Member) => fromTypeOrm(database.dataSource.getRepository(entity));
  const add = async (input: Partial<MemberDto> = {}) =>
    (await source().create(members, { name: 'Ann', ...input })).data;
  const subscribe = (subscriber: object) =>
    database.dataSource.subscribers.push({ listenTo: () => Member, ...subscriber });
  const teamNames = async () => (await source(Team).list(teams)).data.map(({ name }) => name);

  afterEach(async () => {
    database.dataSource.subscribers.length = 0;
    for (const table of ['member', 'team']) await database.dataSource.query(`DELETE FROM ${table}`);
  });

  it('applies defaults, initialisers and listeners, and counts versions', async () => {
    const ann = await add({ password: 'a' });
    expect(ann).toMatchObject({
      slug: 'ann',
      level: 1,
      version: 1,
      address: { city: 'Oslo' },
      greeted: '2026-06-01T12:00:00.000Z',
    });
    expect((await source().update(members, ann.id, { name: 'Anna' })).data).toMatchObject({ slug: 'anna', version: 2 });
    expect((await source().list(members.where({ hash: '#a' }))).total).toBe(1);
    await source().update(members, ann.id, { password: 'b' });
    expect((await source().list(members.where({ hash: '#b' }))).total).toBe(1);
  });

  it('writes through transformers, embedded columns and comma lists', async () => {
    const ann = await add({ fee: 1.5, roles: ['a', 'b'], address: { zip: '0150' } });
    expect(ann).toMatchObject({ fee: 1.5, roles: ['a', 'b'], address: { city: 'Oslo', zip: '0150' } });
    expect((await source().update(members, ann.id, { fee: 2, address: { city: 'Bergen' } })).data).toMatchObject({
      fee: 2,
      address: { city: 'Bergen', zip: null },
    });
    expect(await database.dataSource.query('SELECT fee FROM member')).toEqual([{ fee: 200 }]);
    expect(await refusal(source().update(members, ann.id, { roles: ['a,b'] }))).toEqual([422, 'roles']);
  });

  it('sets and clears a relation that has no column property', async () => {
    const [red, blue] = [
      await source(Team).create(teams, { name: 'Red' }),
      await source(Team).create(teams, { name: 'Blue' }),
    ];
    const ann = await add({ team_id: red.data.id });
    expect(ann.team_id).toBe(red.data.id);
    expect((await source().update(members.include('team'), ann.id, { team_id: blue.data.id })).data.team).toEqual(
      blue.data,
    );
    expect(await refusal(source().update(members, ann.id, { team_id: 999 }))).toEqual([422, 'team_id']);
    expect((await source().update(members, ann.id, { team_id: null })).data.team_id).toBeNull();
  });

  it("keeps to a child entity's own rows", async () => {
    const { data: team } = await source(Team).create(teams, { name: 'Team' });
    const { data: squad } = await source(Squad).create(teams, { name: 'Squad' });
    expect(await refusal(source(Squad).delete(teams, team.id))).toEqual([404]);
    await source(Squad).update(teams, squad.id, { name: 'Renamed' });
    expect(await teamNames()).toEqual(['Team', 'Renamed']);
    await source(Squad).delete(teams, squad.id);
    expect(await teamNames()).toEqual(['Team']);
  });

  it('tells subscribers of each step once, with entities', async () => {
    const events: unknown[] = [];
    const steps = ['Insert', 'Update', 'SoftRemove', 'Recover'].flatMap((step) => [`before${step}`, `after${step}`]);
    const record = (step: string) => (event) =>
      events.push([step, event.entity instanceof Member, event.entity.name, Boolean(event.entity.id)]);
    subscribe(Object.fromEntries(steps.map((step) => [step, record(step)])));
    const updates: unknown[] = [];
    subscribe({
      afterUpdate: ({ databaseEntity, updatedColumns }) =>
        updates.push(
          databaseEntity.name,
          updatedColumns.map((column) => column.propertyName).filter((name) => name !== 'greeted'),
        ),
    });

    const { id } = await add();
    await source().update(members, id, { name: 'Bo', fee: null });
    await source().update(members, id, { name: 'Bo' });
    await source().delete(members, id);
    await source().restore(members, id);
    expect(events).toEqual(steps.map((step, at) => [step, true, at < 2 ? 'Ann' : 'Bo', at > 0]));
    expect(updates).toEqual(['Ann', ['name', 'slug']]);
  });

  it('tells subscribers of a removal', async () => {
    const afterRemove = jest.fn();
    subscribe({ listenTo: () => Team, afterRemove });
    const { data } = await source(Team).create(teams, { name: 'Red' });
    await source(Team).delete(teams, data.id);
    expect(afterRemove.mock.calls.map(([{ entityId, entity }]) => [entityId, entity.name])).toEqual([[data.id, 'Red']]);
  });

  it("rolls back the write and a subscriber's own when the subscriber throws", async () => {
    subscribe({
      async afterInsert({ manager }) {
        await fromTypeOrm(manager.getRepository(Team)).create(teams, { name: 'Audit' });
        throw new Error('no');
      },
    });
    await expect(add()).rejects.toThrow('no');
    expect([(await source().list(members)).total, await teamNames()]).toEqual([0, []]);
  });

  it('lets subscribers use a source that is not bound to the transaction', async () => {
    let audited = false;
    subscribe({
      afterInsert: ({ entity }) => source(Team).create(teams, { name: entity.name }),
      afterTransactionCommit: async () => void (audited = (await teamNames()).length > 0),
    });
    await Promise.all([add({ name: 'Ann' }), add({ name: 'Bo' })]);
    expect([(await teamNames()).sort(), audited]).toEqual([['Ann', 'Bo'], true]);
  });

  it('loses nothing that a subscriber began and did not wait for, whenever that starts', async () => {
    const begun: Promise<unknown>[] = [];
    async function later(ticks: number) {
      for (let tick = 0; tick < ticks; tick++) await Promise.resolve();
      await source(Team).create(teams, { name: String(ticks) });
    }
    subscribe({ afterInsert: ({ entity }) => void begun.push(later(Number(entity.name))) });
    const delays = Array.from({ length: 50 }, (_, at) => at * 3);
    for (const ticks of delays) {
      await add({ name: String(ticks) });
      await Promise.all(begun);
    }
    expect([(await source(Team).list(teams)).total, (await source().list(members)).total]).toEqual([50, 50]);
  });

  it("joins the manager's transaction", async () => {
    const work = database.dataSource.transaction(async (manager) => {
      await fromTypeOrm(manager.getRepository(Team)).create(teams, { name: 'Red' });
      throw new Error('no');
    });
    await expect(work).rejects.toThrow('no');
    expect(await teamNames()).toEqual([]);
  });

  it('refuses to write to a tree', async () => {
    await expect(source(Branch).create(teams, {})).rejects.toThrow('would not keep its tree up to date');
  });
});
