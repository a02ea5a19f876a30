import { IsDecimal, IsInt, IsString, Length, Matches, Min } from 'class-validator';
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

/** Its rules are those of `CreateProductDto` in `repository.ts`. */
export class ProductDto {
  @ApiField({ id: true }) @IsInt() id!: number;
  @ApiField() @Matches(/^[A-Z\d-]{1,20}$/) sku!: string;
  @ApiField() @IsString() @Length(1, 80) name!: string;
  @ApiField() @IsInt() @Min(0) stock!: number;
  @ApiField({ type: 'decimal' }) @IsDecimal({ decimal_digits: '2' }) price!: string;
}

export class SaleDto {
  @ApiField() @IsInt() id!: number;
  @ApiField() customer!: string;
  @ApiField({ type: 'string', nullable: true }) note!: string | null;
  @ApiField() @IsInt() quantity!: number;
  @ApiField({ type: 'decimal', scale: 2 }) price!: string;
  @ApiField() sold_at!: Date;
}
