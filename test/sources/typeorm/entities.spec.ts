import { ApiField, ApiFilter, ApiRelation, ListQuery, Sortable } from 'nestjs-apivalk';
import { fromTypeOrm, SharedQueryBuilder } from 'nestjs-apivalk/typeorm';
import * as orm from 'typeorm';
import { walk } from '../conformance/library/sources';
import { createDatabase, engines, useDatabase } from '../../support/databases';

class Address {
  @orm.Column('varchar') city!: string;
  @orm.Column('varchar') doorCode!: string;
}

@orm.Entity()
class Home {
  @orm.PrimaryColumn('int') id!: number;
  @orm.Column(() => Address) address!: Address;
  @orm.DeleteDateColumn() closedAt!: Date | null;
  @orm.OneToMany(() => Pet, (pet) => pet.home) pets!: object[];
  @orm.OneToOne(() => Licence, (licence) => licence.home) licence!: object;
  @orm.VirtualColumn({ type: 'int', query: (alias) => `SELECT COUNT(*) FROM app_pet WHERE home_id = ${alias}.id` })
  petCount!: number;
}

@orm.Entity()
class Licence {
  @orm.PrimaryColumn('varchar') id!: string;
  @orm.OneToOne(() => Home, (home) => home.licence) @orm.JoinColumn({ name: 'home_id' }) home!: object;
}

@orm.Entity()
@orm.TableInheritance({ column: { type: 'varchar', name: 'kind' } })
class Pet {
  @orm.PrimaryColumn('int') @ApiFilter() @Sortable() id!: number;
  @orm.Column('varchar') @ApiFilter() petName!: string;
  @orm.Column('varchar', { default: 'x' }) chipCode!: string;
  @orm.Column('int', { transformer: { to: (euros) => euros * 100, from: (cents) => cents / 100 } }) fee!: number;
  @orm.Column('decimal', { precision: 6, scale: 1 }) weight!: string;
  @orm.Column('date') bornOn!: Date;
  @orm.Column('simple-array') traits!: string[];
  @orm.ManyToOne(() => Home) @orm.JoinColumn({ name: 'home_id' }) home!: object;
  @orm.RelationId((pet: Pet) => pet.home) homeId!: number;
  @orm.DeleteDateColumn() leftAt!: Date | null;
  greeting?: string;

  @orm.AfterLoad() greet() {
    this.greeting = `Hello ${this.petName}`;
  }
}

@orm.ChildEntity()
class Cat extends Pet {}

@orm.ChildEntity()
class Dog extends Pet {}

@orm.ViewEntity({ expression: 'SELECT id, pet_name FROM app_pet' })
class PetName {
  @orm.ViewColumn() id!: number;
  @orm.ViewColumn() petName!: string;
}

class SnakeCase extends orm.DefaultNamingStrategy {
  override columnName(property: string, custom: string, prefixes: string[]) {
    return [...prefixes, custom ?? property].join('_').replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  }
}

class AddressDto {
  @ApiFilter() @Sortable() city!: string;
}

class LicenceDto {
  @ApiFilter() id!: string;
}

class HomeDto {
  @ApiField() id!: number;
  @ApiField() address!: AddressDto;
  @ApiField({ type: 'integer' }) @ApiFilter() @Sortable() petCount!: number;
  @ApiRelation(() => [PetDto]) pets?: object[];
  @ApiRelation(() => LicenceDto) licence?: object;
}

class PetDto {
  @ApiFilter() @Sortable() id!: number;
  @ApiField({ from: 'petName' }) @ApiFilter() name!: string;
  @ApiFilter() @Sortable() fee!: number;
  // Each of these says less than its column does.
  @ApiFilter() @Sortable() weight!: string;
  @ApiFilter() bornOn!: Date;
  @ApiField({ type: ['string'] }) @ApiFilter() traits!: string[];
  @ApiFilter() homeId!: number;
  @ApiRelation(() => HomeDto) home?: object;
}

const options = {
  entities: [Home, Licence, Pet, Cat, Dog, PetName],
  namingStrategy: new SnakeCase(),
  entityPrefix: 'app_',
};

async function populate({ manager }: orm.DataSource) {
  await manager.insert(
    Home,
    ['Oslo', 'Bergen', 'Moss'].map((city, at) => ({
      id: at + 1,
      address: { city, doorCode: '1234' },
      closedAt: at === 2 ? new Date() : null,
    })),
  );
  await manager.insert(Licence, { id: 'L1', home: { id: 2 } });
  const pet = (id, petName, fee, weight, home, traits: string[], leftAt: Date | null = null): any => ({
    id,
    petName,
    fee,
    weight,
    bornOn: `2020-01-0${id}`,
    home: { id: home },
    traits,
    leftAt,
  });
  await manager.insert(Cat, [pet(1, 'Tom', 1.5, '9', 1, ['calm', 'shy']), pet(2, 'Kit', 20, '10.5', 1, ['calmer'])]);
  await manager.insert(Dog, [pet(3, 'Rex', 3, '30', 3, []), pet(4, 'Old', 4, '4', 2, ['shy'], new Date())]);
}

describe.each(engines)('fromTypeOrm on %s', (engine) => {
  const database = useDatabase(engine, options);
  beforeAll(() => populate(database.dataSource));
  const pets = () => database.dataSource.getRepository(Pet);
  const rows = async (from: any, dto: any, url = '') =>
    (await fromTypeOrm(from).list<any>(ListQuery.parse(dto, url))).data;
  const ids = async (from: any, dto: any, url = '') => (await rows(from, dto, url)).map(({ id }) => id);

  describe.each(['repository', 'builder'])('given a %s', (kind) => {
    const of = (entity: any) =>
      kind === 'builder'
        ? database.dataSource.getRepository(entity).createQueryBuilder('e')
        : database.dataSource.getRepository(entity);

    it('follows the naming strategy, transformers and column types', async () => {
      expect(await rows(of(Pet), PetDto, 'id=1')).toMatchObject([
        { id: 1, name: 'Tom', fee: 1.5, bornOn: new Date('2020-01-01'), traits: ['calm', 'shy'], homeId: 1 },
      ]);
    });

    it.each<[string, number[]]>([
      ['fee=1.5', [1]],
      ['fee[gt]=2&order_by=-fee', [2, 3]],
      ['weight[gt]=9.5&order_by=-weight', [3, 2]],
      ['bornOn=2020-01-02', [2]],
      ['bornOn[gt]=2020-01-01T12:00:00Z&bornOn[lte]=2020-01-02T12:00:00Z', [2]],
      ['traits[has]=calm', [1]],
      ['traits[has]=shy', [1]],
      ['traits[has]=calm,shy', []],
      ['homeId=3', [3]],
      ['home.address.city=Oslo', [1, 2]],
      ['home[null]=true', [3]],
    ])('filters by %s', async (url, expected) => {
      expect(await ids(of(Pet), PetDto, url)).toEqual(expected);
    });

    it('refuses text that a column of numbers cannot hold', async () => {
      await expect(ids(of(Pet), PetDto, 'weight=heavy')).rejects.toMatchObject({
        status: 422,
        issues: [{ property: 'weight' }],
      });
    });

    it('walks by a transformed column', async () => {
      expect(
        (await walk(fromTypeOrm(of(Pet)), ListQuery.parse(PetDto, 'order_by=fee'), 1)).flat().map(({ id }) => id),
      ).toEqual([1, 3, 2]);
    });

    it('reads embedded and virtual columns and both sides of a one-to-one, and leaves out soft-deleted rows everywhere', async () => {
      expect(
        await rows(of(Home), HomeDto, 'order_by=address.city&fields=address,petCount,pets.id,licence&petCount[gt]=0'),
      ).toEqual([
        { address: { city: 'Bergen' }, petCount: 1, pets: [], licence: { id: 'L1' } },
        { address: { city: 'Oslo' }, petCount: 2, pets: [{ id: 1 }, { id: 2 }], licence: null },
      ]);
    });

    it("lists only a child entity's rows", async () => {
      expect([await ids(of(Cat), PetDto), await ids(of(Dog), PetDto)]).toEqual([[1, 2], [3]]);
    });

    it('takes the entity itself as the DTO, and sends only its fields', async () => {
      expect(await rows(of(Pet), Pet, 'petName=Rex')).toEqual([{ id: 3, petName: 'Rex' }]);
    });

    it("runs in its manager's transaction", async () => {
      const inside = database.dataSource.transaction(async (manager) => {
        await manager.delete(Pet, 1);
        const repository = manager.getRepository(Pet);
        throw await ids(kind === 'builder' ? repository.createQueryBuilder('e') : repository, PetDto);
      });
      await expect(inside).rejects.toEqual([2, 3]);
    });
  });

  it('lists soft-deleted rows when asked', async () => {
    const list = async (which) =>
      (await fromTypeOrm(pets()).list(ListQuery.for(PetDto).withDeleted(which))).data.map(({ id }) => id);
    expect([await list('include'), await list('only')]).toEqual([[1, 2, 3, 4], [4]]);
  });

  it('names a field that the entity lacks, and a relation of the wrong kind', async () => {
    class WrongDto {
      @ApiField() id!: number;
      @ApiField() nickname!: string;
      @ApiRelation(() => PetDto) pets?: object;
    }
    await expect(rows(pets(), WrongDto)).rejects.toThrow(/^Pet\.nickname: the entity has no such column.*from/);
    await expect(rows(database.dataSource.getRepository(Home), WrongDto, 'fields=pets.id')).rejects.toThrow(
      /^Home\.pets: .*@ApiRelation\(\(\) => \[Dto\]\)/,
    );
  });

  describe("given the user's builder", () => {
    it('keeps its OR apart from our conditions, and does not change it', async () => {
      const builder = pets()
        .createQueryBuilder('pet')
        .where('pet.petName = :name', { name: 'Tom' })
        .orWhere('pet.id IN (:...ids)', { ids: [3, 4] })
        .orderBy('pet.fee')
        .take(1);
      const before = builder.getQueryAndParameters();
      expect([await ids(builder, PetDto), await ids(builder, PetDto, 'id[gt]=1')]).toEqual([[1, 3], [3]]);
      expect(builder.getQueryAndParameters()).toEqual(before);
    });

    it('counts and pages parents despite a to-many join', async () => {
      const builder = database.dataSource
        .getRepository(Home)
        .createQueryBuilder('home')
        .innerJoinAndSelect('home.pets', 'pet', 'pet.id < :most', { most: 9 });
      expect(await fromTypeOrm(builder).list(ListQuery.parse(HomeDto, 'fields=id'))).toMatchObject({
        data: [{ id: 1 }],
        total: 1,
      });
    });

    it('loads entities, so their hooks run', async () => {
      class GreetingDto {
        @ApiField() id!: number;
        @ApiField() greeting!: string;
      }
      expect(
        await rows(pets().createQueryBuilder('pet').select('pet.petName'), GreetingDto, 'limit=1&fields=greeting'),
      ).toEqual([{ greeting: 'Hello Tom' }]);
    });

    it("follows the query's withDeleted, which leaves its joins as they are", async () => {
      const found = async (builder: orm.SelectQueryBuilder<Pet>, which: 'include' | 'only') =>
        (await fromTypeOrm(builder).list(ListQuery.for(PetDto).withDeleted(which))).data.map(({ id }) => id);
      const builder = () => pets().createQueryBuilder('pet');
      expect(await found(builder(), 'include')).toEqual([1, 2, 3, 4]);
      expect(await found(builder(), 'only')).toEqual([4]);
      expect(await found(builder().withDeleted(), 'only')).toEqual([4]);
      expect(await found(builder().innerJoin('pet.home', 'home'), 'include')).toEqual([1, 2, 4]);
    });

    it('binds a parameter that is used twice as one', async () => {
      const named = (name: string | null) =>
        ids(pets().createQueryBuilder('pet').where('pet.petName = :name OR :name IS NULL', { name }), PetDto);
      expect([await named('Kit'), await named(null)]).toEqual([[2], [1, 2, 3]]);
    });

    it('lists a view, which has no primary key', async () => {
      const builder = database.dataSource
        .getRepository(PetName)
        .createQueryBuilder('view')
        .addSelect('LOWER(view.petName)', 'lower')
        .where('view.id < :most', { most: 4 });
      class NameDto {
        @ApiField() id!: number;
        @ApiFilter() @Sortable() petName!: string;
        @ApiField() lower!: string;
      }
      expect(await rows(builder, NameDto, 'petName[ne]=Rex&order_by=petName')).toEqual([
        { id: 2, petName: 'Kit', lower: 'kit' },
        { id: 1, petName: 'Tom', lower: 'tom' },
      ]);
    });

    it('keeps its withDeleted', async () => {
      expect(await ids(pets().createQueryBuilder('pet').withDeleted(), PetDto)).toEqual([1, 2, 3, 4]);
    });

    it('filters and sorts by an aggregate of each entity, after the grouping', async () => {
      class BusyDto {
        @ApiField() id!: number;
        @ApiField({ type: 'integer' }) @ApiFilter() @Sortable() residents!: number;
      }
      const builder = database.dataSource
        .getRepository(Home)
        .createQueryBuilder('home')
        .leftJoin('home.pets', 'pet')
        .addSelect('COUNT(pet.id)', 'residents')
        .groupBy('home.id');
      expect(await rows(builder, BusyDto, 'order_by=residents')).toEqual([
        { id: 2, residents: 0 },
        { id: 1, residents: 2 },
      ]);
      expect(await fromTypeOrm(builder).list(ListQuery.parse(BusyDto, 'residents[gt]=1'))).toMatchObject({
        data: [{ id: 1 }],
        total: 1,
      });
    });

    it('lists the groups of a builder that has no entities', async () => {
      class KindDto {
        @ApiField({ id: true }) kind!: string;
        @ApiField({ type: 'integer' }) @ApiFilter() size!: number;
      }
      const builder = pets()
        .createQueryBuilder('pet')
        .select('pet.kind', 'kind')
        .addSelect('COUNT(*)', 'size')
        .groupBy('pet.kind')
        .having('COUNT(*) > :least', { least: 0 });
      expect(await rows(builder, KindDto, 'size[lt]=2')).toEqual([{ kind: 'Dog', size: 1 }]);
      expect((await walk(fromTypeOrm(builder), ListQuery.for(KindDto), 1)).flat()).toEqual([
        { kind: 'Cat', size: 2 },
        { kind: 'Dog', size: 1 },
      ]);
    });

    it('accepts a shared builder', async () => {
      const shared = new SharedQueryBuilder(pets().createQueryBuilder('pet'))
        .lazyInnerJoin('pet.home', 'home')
        .andWhere('home.id = :home', { home: 1 });
      expect(await ids(shared, PetDto, 'fee[gt]=2')).toEqual([2]);
    });
  });
});

describe.each(['postgres', 'mariadb'] as const)('fromTypeOrm on the %s server', (engine) => {
  const itOnServer = engines.includes(engine) ? it : it.skip;

  itOnServer('reads from a replica, and from the primary in a transaction', async () => {
    const [primary, replica] = [await createDatabase(engine, options), await createDatabase(engine, options)];
    const replication = { master: { url: primary.url }, slaves: [{ url: replica.url }] };
    const dataSource = await new orm.DataSource({ type: engine, ...options, replication } as any).initialize();
    try {
      await populate(replica.dataSource);
      const total = async (manager) =>
        (await fromTypeOrm(manager.getRepository(Pet)).list(ListQuery.for(PetDto))).total;
      expect([await total(dataSource.manager), await dataSource.transaction(total)]).toEqual([3, 0]);
    } finally {
      await Promise.all([dataSource.destroy(), primary.drop(), replica.drop()]);
    }
  });

  itOnServer("uses an entity's schema or database", async () => {
    const [main, other] = [await createDatabase(engine), await createDatabase(engine)];
    const place = engine === 'postgres' ? { schema: 'odd name' } : { database: new URL(other.url!).pathname.slice(1) };
    if (engine === 'postgres') await main.dataSource.query('CREATE SCHEMA "odd name"');
    const entity = new orm.EntitySchema({
      name: 'order',
      ...place,
      columns: { id: { type: 'varchar', primary: true } },
    });
    const dataSource = await new orm.DataSource({
      type: engine,
      url: main.url,
      entities: [entity],
      synchronize: true,
    }).initialize();
    try {
      await dataSource.getRepository(entity).insert({ id: 'a' });
      expect((await fromTypeOrm(dataSource.getRepository(entity)).list(ListQuery.for(LicenceDto))).data).toEqual([
        { id: 'a' },
      ]);
    } finally {
      await Promise.all([dataSource.destroy(), main.drop(), other.drop()]);
    }
  });
});
