import { IsEnum, IsInt, IsUUID } from 'class-validator';
import { ApiField, ApiFilter, ApiRelation, RowScope, Searchable, Sortable, type Related } from 'nestjs-apivalk';
import { formats } from '../library/dtos';

// The library's tables, with facets, refined includes and filters that ignore accents.

export class TagDto {
  @ApiFilter({ facet: true }) @Sortable() @IsInt() id!: number;
  @ApiFilter({ facet: true }) @Sortable() name!: string;
  @ApiRelation(() => [BookDto], { refine: true }) books?: BookDto[];
}

export class AuthorDto {
  @ApiFilter() @Sortable() @IsInt() id!: number;
  @ApiFilter({ facet: true })
  @ApiFilter({ name: 'loose', accents: 'ignore' })
  @Sortable()
  @Searchable({ accents: 'ignore' })
  name!: string;
  @ApiField({ type: 'string', nullable: true }) @ApiFilter({ facet: true }) country!: string | null;
  @ApiRelation(() => AuthorDto) mentor?: Related<AuthorDto> | null;
  @ApiRelation(() => [BookDto], { refine: true }) books?: BookDto[];
  @ApiRelation(() => [BookDto], { from: 'books', limit: 2, refine: true }) two_books?: BookDto[];
}

export class ReplyDto {
  @ApiFilter() @Sortable() @IsInt() id!: number;
  @ApiFilter({ facet: true }) text!: string;
}

export class ReviewDto {
  @ApiField({ id: true, from: 'bookId' }) @IsInt() book_id!: number;
  @ApiField({ id: true }) @ApiFilter({ facet: true }) @Sortable() critic!: string;
  @ApiField({ type: 'integer', nullable: true }) @ApiFilter({ facet: true }) @Sortable({ default: 'desc' }) stars!:
    number | null;
  @ApiRelation(() => [ReplyDto], { refine: true }) replies?: ReplyDto[];
}

@ApiFilter({ name: 'writer', fields: ['author.name'], facet: true })
export class BookDto {
  @ApiFilter() @Sortable() @IsInt() id!: number;
  @ApiFilter({ facet: true }) @Sortable() @Searchable() title!: string;
  @ApiField({ type: 'string', nullable: true })
  @ApiFilter({ accents: 'ignore' })
  @ApiFilter({ name: 'exact', accents: 'ignore', exactCase: true })
  @ApiFilter({ name: 'pattern', accents: 'ignore', operators: ['like'] })
  @ApiFilter({ name: 'strict' })
  @Searchable({ accents: 'ignore' })
  blurb!: string | null;
  @ApiFilter({ facet: true }) @ApiFilter({ name: 'since', operators: ['gte'] }) @Sortable() @IsInt() year!: number;
  @ApiField({ type: 'decimal', scale: 2, nullable: true }) @ApiFilter({ facet: true }) @Sortable() price!:
    string | null;
  @ApiField({ type: 'number', nullable: true }) @ApiFilter({ facet: true }) weight!: number | null;
  @ApiFilter({ facet: true }) available!: boolean;
  @ApiField({ from: 'publishedOn', type: 'date', nullable: true }) @ApiFilter({ facet: true }) published_on!:
    string | null;
  @ApiFilter({ facet: true }) @IsUUID() code!: string;
  @ApiField({ type: 'bigint' }) @ApiFilter({ facet: true }) serial!: string;
  @ApiFilter({ facet: true }) @Sortable() @IsEnum(formats) format!: string;
  @ApiField({ type: 'json', nullable: true, paths: { pages: 'integer', language: 'string', sizes: ['integer'] } })
  @ApiFilter({ facet: true, accents: 'ignore' })
  meta!: Record<string, any> | null;
  @ApiField({ count: 'reviews' }) @ApiFilter({ facet: true }) @Sortable() review_count!: number;
  @ApiField({ from: 'author.country', type: 'string', nullable: true }) @ApiFilter({ facet: true }) origin!:
    string | null;
  @ApiField({ from: 'tags.name', type: ['string'] }) @ApiFilter({ facet: true }) tag_names!: string[];
  @ApiRelation(() => AuthorDto, { search: true }) author?: Related<AuthorDto> | null;
  @ApiRelation(() => [TagDto], { refine: true }) tags?: TagDto[];
  @ApiRelation(() => [ReviewDto], { refine: true }) reviews?: ReviewDto[];
}

@RowScope(() => RowScope.where({ name: { ne: 'a' } }))
class ScopedTagDto {
  @ApiField() id!: number;
  @ApiFilter({ facet: true }) @Sortable() name!: string;
}

@RowScope(() => ({ country: 'NO' }))
class ScopedAuthorDto {
  @ApiField() id!: number;
  @ApiFilter({ facet: true }) name!: string;
  @ApiField({ hidden: true }) country!: string;
}

@RowScope(({ identity }) => ({ year: identity?.claims.year }))
export class ScopedBookDto {
  @ApiField() id!: number;
  @ApiFilter({ facet: true }) year!: number;
  @ApiRelation(() => ScopedAuthorDto) author?: object;
  @ApiRelation(() => [ScopedTagDto], { refine: true }) tags?: object[];
}

export const readerOf = (year: number) => ({
  context: { identity: { id: '1', scheme: 'test', scopes: [], permissions: [], claims: { year } } },
});
