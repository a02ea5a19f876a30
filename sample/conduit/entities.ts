import {
  Column,
  CreateDateColumn,
  Entity,
  JoinTable,
  ManyToMany,
  ManyToOne,
  PrimaryGeneratedColumn,
  UpdateDateColumn,
} from 'typeorm';

// A MariaDB database may default to latin1, which cannot hold every text. The other databases ignore this.
const unicode = { engine: 'InnoDB DEFAULT CHARSET=utf8mb4' };

@Entity('users', unicode)
export class User {
  @PrimaryGeneratedColumn() id!: number;
  @Column({ length: 60, unique: true }) username!: string;
  @Column({ length: 190, unique: true }) email!: string;
  @Column() passwordHash!: string;
  @Column({ length: 1000, default: '' }) bio!: string;
  @Column({ length: 1000, default: '' }) image!: string;
  @ManyToMany(() => User) @JoinTable({ name: 'follows' }) followers!: User[];
}

@Entity('tags', unicode)
export class Tag {
  @PrimaryGeneratedColumn() id!: number;
  @Column({ length: 40, unique: true }) name!: string;
}

abstract class Writing {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') body!: string;
  @CreateDateColumn() createdAt!: Date;
  @UpdateDateColumn() updatedAt!: Date;
  @Column() authorId!: number;
  @ManyToOne(() => User) author!: User;
}

@Entity('articles', unicode)
export class Article extends Writing {
  @Column({ length: 100, unique: true }) slug!: string;
  @Column() title!: string;
  @Column() description!: string;
  @ManyToMany(() => Tag) @JoinTable({ name: 'article_tags' }) tags!: Tag[];
  @ManyToMany(() => User) @JoinTable({ name: 'favorites' }) fans!: User[];
}

@Entity('comments', unicode)
export class Comment extends Writing {
  @ManyToOne(() => Article, { nullable: false, onDelete: 'CASCADE' }) article!: Article;
}

export const entities = [User, Tag, Article, Comment];
