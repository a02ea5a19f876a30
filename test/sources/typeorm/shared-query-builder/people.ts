import { SharedQueryBuilder } from 'nestjs-apivalk/typeorm';
import { Column, DeleteDateColumn, Entity, JoinTable, ManyToMany, ManyToOne, PrimaryColumn } from 'typeorm';
import { type Engine, useDatabase } from '../../../support/databases';

@Entity()
export class Building {
  @PrimaryColumn('int') id!: number;
  @Column('varchar') name!: string;
  @DeleteDateColumn() closedAt!: Date;
}

@Entity()
export class Address {
  @PrimaryColumn('int') id!: number;
  @Column('varchar', { name: 'city_name' }) city!: string;
  @ManyToOne(() => Building) building?: Building;
}

@Entity()
export class Tag {
  @PrimaryColumn('int') id!: number;
  @Column('varchar') label!: string;
}

@Entity()
export class Person {
  @PrimaryColumn('int') id!: number;
  @Column('varchar') name!: string;
  @Column('varchar') role!: string;
  @Column('int') tenant!: number;
  @ManyToOne(() => Address) address?: Address;
  @ManyToMany(() => Tag) @JoinTable() tags?: Tag[];
}

/**
 * | id | name | role   | tenant | city | building     | tags |
 * | 1  | Ann  | admin  | 1      | Oslo | Tower        | a, b |
 * | 2  | Bo   | editor | 1      | Rome | Mill, closed | a    |
 * | 3  | Cy   | guest  | 1      |      |              |      |
 * | 4  | Di   | admin  | 2      | Oslo | Tower        | b    |
 * | 5  | Ed   | guest  | 2      | Bern |              |      |
 */
export function usePeople(engine: Engine) {
  const database = useDatabase(engine, { entities: [Building, Address, Tag, Person] });

  beforeAll(async () => {
    const { manager } = database.dataSource;
    const [a, b] = await manager.save(Tag, [
      { id: 1, label: 'a' },
      { id: 2, label: 'b' },
    ]);
    const [tower, mill] = await manager.save(Building, [
      { id: 1, name: 'Tower' },
      { id: 2, name: 'Mill' },
    ]);
    const [oslo, rome, bern] = await manager.save(Address, [
      { id: 1, city: 'Oslo', building: tower },
      { id: 2, city: 'Rome', building: mill },
      { id: 3, city: 'Bern' },
    ]);
    await manager.save(Person, [
      { id: 1, name: 'Ann', role: 'admin', tenant: 1, address: oslo, tags: [a, b] },
      { id: 2, name: 'Bo', role: 'editor', tenant: 1, address: rome, tags: [a] },
      { id: 3, name: 'Cy', role: 'guest', tenant: 1 },
      { id: 4, name: 'Di', role: 'admin', tenant: 2, address: oslo, tags: [b] },
      { id: 5, name: 'Ed', role: 'guest', tenant: 2, address: bern },
    ]);
    await manager.softDelete(Building, 2);
  });

  const plain = () => database.dataSource.getRepository(Person).createQueryBuilder('person');
  return { plain, shared: () => new SharedQueryBuilder(plain()) };
}

/** The ids that the query returns, with ties in order of id. */
export async function ids(query: SharedQueryBuilder<Person>): Promise<number[]> {
  const people = await query.build().addOrderBy('person.id').getMany();
  return people.map(({ id }) => id);
}
