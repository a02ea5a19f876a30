import { IsInt, Length, Min } from 'class-validator';
import { ApiField, ApiFilter, ApiRelation, Sortable, type Related } from 'nestjs-apivalk';
import { Column, Entity, ManyToOne, PrimaryGeneratedColumn } from 'typeorm';

@Entity()
export class Author {
  @PrimaryGeneratedColumn() id!: number;
  @Column() name!: string;
}

@Entity()
export class Book {
  @PrimaryGeneratedColumn() id!: number;
  @Column({ unique: true }) title!: string;
  @Column() year!: number;
  @ManyToOne(() => Author, { nullable: true }) author?: Author;
}

export class AuthorDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiFilter() name!: string;
}

export class BookDto {
  @ApiField({ type: 'integer', readOnly: true }) id!: number;
  @ApiFilter() @Length(1, 40) title!: string;
  @ApiFilter() @Sortable() @IsInt() @Min(1450) year!: number;
  @ApiRelation(() => AuthorDto) author?: Related<AuthorDto>;
}
