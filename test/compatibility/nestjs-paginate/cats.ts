import { ApiField, ApiFilter, ApiRelation, Searchable, Sortable, type Related } from 'nestjs-apivalk';
import { Column, Entity, ManyToOne, OneToMany, PrimaryColumn, type DataSource } from 'typeorm';

// Each entity is its own DTO, as it would be in an app that has just moved.

@Entity()
export class Home {
  @PrimaryColumn() @ApiField({ type: 'integer' }) id!: number;
  @Column() @ApiFilter() @Sortable() name!: string;
  @Column('varchar', { nullable: true }) @ApiField({ type: 'string', nullable: true }) @ApiFilter() street!:
    string | null;
  @OneToMany(() => Cat, (cat) => cat.home) cats?: Cat[];
}

@Entity()
export class Toy {
  @PrimaryColumn() @ApiField({ type: 'integer' }) id!: number;
  @Column() @ApiFilter() name!: string;
  @Column() @ApiField({ type: 'integer' }) @ApiFilter() size!: number;
  @ManyToOne(() => Cat, (cat) => cat.toys) cat?: Related<Cat>;
}

@Entity()
export class Cat {
  @PrimaryColumn() @ApiField({ type: 'integer' }) @ApiFilter() @Sortable({ default: 'asc' }) id!: number;
  @Column() @ApiFilter() @Sortable() @Searchable() name!: string;
  @Column() @ApiFilter(['eq', 'in']) @Sortable() @Searchable() color!: string;
  @Column('int', { nullable: true }) @ApiField({ type: 'integer', nullable: true }) @ApiFilter() @Sortable() age!:
    number | null;
  @ManyToOne(() => Home, (home) => home.cats) @ApiRelation(() => Home, { include: 'always' }) home?: Home | null;
  @OneToMany(() => Toy, (toy) => toy.cat, { cascade: true }) @ApiRelation(() => [Toy]) toys?: Toy[];
}

export async function addCats(dataSource: DataSource): Promise<void> {
  const [house, loft] = await dataSource.getRepository(Home).save([
    { id: 1, name: 'Big House', street: 'Elm' },
    { id: 2, name: 'Loft', street: null },
  ]);
  let toys = 0;
  const toy = (name: string, size: number) => ({ id: ++toys, name, size });
  await dataSource.getRepository(Cat).save([
    { id: 1, name: 'Milo', color: 'brown', age: 6, home: house, toys: [toy('Ball', 1), toy('Mouse', 3)] },
    { id: 2, name: 'Garfield', color: 'ginger', age: 5, home: house, toys: [toy('Ball', 3)] },
    { id: 3, name: 'Shadow', color: 'black', age: null, home: loft, toys: [toy('Mouse', 1), toy('Mouse', 2)] },
    { id: 4, name: 'George', color: 'white', age: 3, home: null, toys: [] },
    { id: 5, name: 'Cat: 100% (real)', color: 'white', age: 0, home: loft, toys: [] },
    { id: 6, name: 'Tom & Ginger', color: 'black', age: 10, home: null, toys: [toy('String', 2)] },
    { id: 7, name: 'Cat 1000', color: 'white', age: 1, home: house, toys: [] },
  ]);
}
