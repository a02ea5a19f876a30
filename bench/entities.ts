import { Column, Entity, JoinColumn, ManyToOne, OneToMany, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';

@Entity('bench_author')
export class Author {
  @PrimaryColumn('int') id!: number;
  @Column('varchar') name!: string;
  @Column('varchar') country!: string;
}

@Entity('bench_book')
export class Book {
  @PrimaryColumn('int') id!: number;
  @Column('varchar') title!: string;
  @Column('int') genre!: number;
  @Column('int') year!: number;
  @Column('decimal', { precision: 8, scale: 2 }) price!: string;
  @Column('int', { nullable: true }) rating!: number | null;
  @Column({ type: Date }) added!: Date;
  @ManyToOne(() => Author) @JoinColumn({ name: 'author_id' }) author?: Author;
  @OneToMany(() => Review, (review) => review.book) reviews?: Review[];
}

@Entity('bench_review')
export class Review {
  @PrimaryColumn('int') id!: number;
  @Column('int') stars!: number;
  @Column('varchar') body!: string;
  @ManyToOne(() => Book) @JoinColumn({ name: 'book_id' }) book?: Book;
}

/** The only table that is written. */
@Entity('bench_product')
export class Product {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar', { length: 20, unique: true }) sku!: string;
  @Column('varchar', { length: 80 }) name!: string;
  @Column('int') stock!: number;
  @Column('decimal', { precision: 8, scale: 2 }) price!: string;
}

@Entity('bench_sale')
export class Sale {
  @PrimaryColumn('int') id!: number;
  @Column('text') customer!: string;
  @Column('text', { nullable: true }) note!: string | null;
  @Column('int') quantity!: number;
  @Column('decimal', { precision: 10, scale: 2 }) price!: string;
  @Column('timestamptz') sold_at!: Date;
}
