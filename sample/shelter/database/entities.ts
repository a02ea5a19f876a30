import {
  Column,
  DeleteDateColumn,
  Entity,
  Index,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  type Relation,
} from 'typeorm';

// A MariaDB database may default to latin1, which cannot hold every name. The other databases ignore this.
const unicode = { engine: 'InnoDB DEFAULT CHARSET=utf8mb4' };

@Entity('shelters', unicode)
export class Shelter {
  @PrimaryColumn({ length: 40 }) id!: string;
  @Column({ length: 80 }) name!: string;
  @Column({ length: 80 }) city!: string;

  @OneToMany(() => Animal, (animal) => animal.shelter) animals!: Animal[];
}

@Entity('traits', unicode)
export class Trait {
  @PrimaryGeneratedColumn() id!: number;
  @Column({ length: 30, unique: true }) name!: string;
}

@Entity('animals', unicode)
export class Animal {
  @PrimaryGeneratedColumn() id!: number;
  @Index() @Column({ length: 80 }) name!: string;
  @Column({ length: 20 }) species!: string;
  @Column({ length: 80 }) breed!: string;
  @Column({ length: 20, default: 'available' }) status!: string;
  @Column('date', { nullable: true }) bornOn!: string | null;
  @Column({ default: false }) vaccinated!: boolean;
  @Column('decimal', { precision: 8, scale: 2 }) fee!: string;
  @Column('varchar', { length: 40, nullable: true }) carer!: string | null;
  @Index() @Column({ length: 40 }) shelterId!: string;
  @DeleteDateColumn() deletedAt!: Date | null;

  @ManyToOne(() => Shelter, (shelter) => shelter.animals) shelter!: Relation<Shelter>;
  @OneToMany(() => Visit, (visit) => visit.animal) visits!: Visit[];
  @ManyToMany(() => Trait) @JoinTable({ name: 'animal_traits' }) traits!: Trait[];
}

@Entity('visits', unicode)
@Index(['animalId', 'visitedOn', 'id'])
export class Visit {
  @PrimaryGeneratedColumn() id!: number;
  @Column() animalId!: number;
  @Column({ length: 20 }) reason!: string;
  @Column('date') visitedOn!: string;
  @Column('decimal', { precision: 8, scale: 2 }) cost!: string;

  @ManyToOne(() => Animal, (animal) => animal.visits) animal!: Relation<Animal>;
}

@Entity('orders', unicode)
export class Order {
  @PrimaryGeneratedColumn() id!: number;
  @Index() @Column({ length: 40 }) shelterId!: string;
  @Column('simple-json') delivery!: { date: string; note?: string };
  @Column('simple-json') items!: { product: string; quantity: number }[];
  @Column() placedAt!: Date;

  @ManyToOne(() => Shelter) shelter!: Relation<Shelter>;
}

export const entities = [Shelter, Trait, Animal, Visit, Order];
