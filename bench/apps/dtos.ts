import { IsInt } from 'class-validator';
import { ApiField, ApiFilter, ApiRelation, Searchable, Sortable } from 'nestjs-apivalk';

export class AuthorDto {
  @ApiFilter() @IsInt() id!: number;
  @ApiFilter() name!: string;
  @ApiFilter() country!: string;
}

export class ReviewDto {
  @ApiFilter() @IsInt() id!: number;
  @ApiFilter() @IsInt() stars!: number;
  @ApiField() body!: string;
}

export class BookDto {
  @ApiFilter() @Sortable() @IsInt() id!: number;
  @ApiFilter() @Searchable() title!: string;
  @ApiFilter() @IsInt() genre!: number;
  @ApiFilter() @Sortable() @IsInt() year!: number;
  @ApiField({ type: 'decimal' }) @ApiFilter() @Sortable() price!: string;
  @ApiField({ type: 'integer', nullable: true }) @ApiFilter() @Sortable() rating!: number | null;
  @ApiFilter() added!: Date;
  @ApiRelation(() => AuthorDto) author?: AuthorDto;
  @ApiRelation(() => [ReviewDto]) reviews?: ReviewDto[];
}
