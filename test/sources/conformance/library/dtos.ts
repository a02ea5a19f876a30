import { IsEnum, IsInt, IsUUID } from 'class-validator';
import { ApiField, ApiFilter, ApiRelation, Searchable, Sortable, type Related } from 'nestjs-apivalk';

/** Not in alphabetical order, which is how a native enum would sort. */
export const formats = ['paper', 'audio', 'ebook'];

export class TagDto {
  @ApiFilter() @Sortable() @IsInt() id!: number;
  @ApiFilter() @Sortable() name!: string;
  @ApiRelation(() => [BookDto]) books?: BookDto[];
}

export class AuthorDto {
  @ApiFilter() @Sortable() @IsInt() id!: number;
  @ApiFilter() @Sortable() @Searchable() name!: string;
  @ApiField({ type: 'string', nullable: true }) @ApiFilter() @Sortable({ nulls: 'first' }) country!: string | null;
  @ApiRelation(() => AuthorDto) mentor?: Related<AuthorDto> | null;
  @ApiRelation(() => [BookDto]) books?: BookDto[];
  @ApiRelation(() => [BookDto], { from: 'books', limit: 1 }) first_book?: BookDto[];
}

export class ReplyDto {
  @ApiFilter() @IsInt() id!: number;
  @ApiFilter() text!: string;
  @ApiRelation(() => ReviewDto) review?: Related<ReviewDto>;
}

export class ReviewDto {
  @ApiField({ id: true, from: 'bookId' }) @ApiFilter() @IsInt() book_id!: number;
  @ApiField({ id: true }) @ApiFilter() critic!: string;
  @ApiField({ type: 'integer', nullable: true }) @ApiFilter() @Sortable({ default: 'desc' }) stars!: number | null;
  @ApiRelation(() => [ReplyDto]) replies?: ReplyDto[];
}

export class BookDto {
  @ApiFilter() @Sortable() @IsInt() id!: number;
  @ApiFilter() @ApiFilter({ name: 'pattern', operators: ['like'] }) @Sortable() @Searchable() title!: string;
  @ApiField({ type: 'string', nullable: true }) @ApiFilter() @ApiFilter({ name: 'exact', exactCase: true }) blurb!:
    string | null;
  @ApiFilter() @Sortable() @IsInt() year!: number;
  @ApiField({ type: 'decimal', scale: 2, nullable: true }) @ApiFilter() @Sortable() price!: string | null;
  @ApiField({ type: 'number', nullable: true }) @ApiFilter() @Sortable() weight!: number | null;
  @ApiFilter() @Sortable() available!: boolean;
  @ApiField({ from: 'publishedOn', type: 'date', nullable: true }) @ApiFilter() @Sortable() published_on!:
    string | null;
  @ApiField({ from: 'addedAt', type: 'datetime' }) @ApiFilter() @Sortable() added_at!: string;
  @ApiFilter() @Sortable() @IsUUID() code!: string;
  @ApiField({ type: 'bigint' }) @ApiFilter() @Sortable() serial!: string;
  @ApiFilter() @Sortable() @IsEnum(formats) format!: string;
  @ApiField({ type: ['string'], nullable: true }) @ApiFilter() labels!: string[] | null;
  @ApiField({ type: 'byte', nullable: true }) @ApiFilter() cover!: string | null;
  @ApiField({
    type: 'json',
    nullable: true,
    paths: { pages: 'integer', 'print.colour': 'boolean', language: 'string', sizes: ['integer'] },
  })
  @ApiFilter()
  @Sortable()
  meta!: Record<string, any> | null;
  @ApiField({ from: 'authorId', type: 'integer', nullable: true, hidden: true }) author_id!: number | null;
  @ApiRelation(() => AuthorDto, { search: true }) author?: Related<AuthorDto> | null;
  @ApiRelation(() => [TagDto]) tags?: TagDto[];
  @ApiRelation(() => [ReviewDto]) reviews?: ReviewDto[];
}
