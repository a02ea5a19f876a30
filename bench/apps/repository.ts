import {
  Body,
  Controller,
  Get,
  NotFoundException,
  Param,
  ParseArrayPipe,
  ParseIntPipe,
  Patch,
  Post,
  ValidationPipe,
  type ModuleMetadata,
} from '@nestjs/common';
import { PartialType } from '@nestjs/swagger';
import { IsDecimal, IsInt, IsString, Length, Matches, Min } from 'class-validator';
import { connect } from '../database';
import { Book, Product } from '../entities';

class CreateProductDto {
  @Matches(/^[A-Z\d-]{1,20}$/) sku!: string;
  @IsString() @Length(1, 80) name!: string;
  @IsInt() @Min(0) stock!: number;
  @IsDecimal({ decimal_digits: '2' }) price!: string;
}

class UpdateProductDto extends PartialType(CreateProductDto) {}

// Only the bodies have these pipes. A global one would also run for each id.
const validated = new ValidationPipe({ transform: true, whitelist: true });
const eachValidated = new ParseArrayPipe({ items: CreateProductDto, whitelist: true });

/** Single rows and bulk creation, as plain calls of TypeORM's repositories. */
export default async function repository(name: string): Promise<ModuleMetadata> {
  const dataSource = await connect('postgres', name);
  const [books, products] = [dataSource.getRepository(Book), dataSource.getRepository(Product)];

  @Controller()
  class RecordsController {
    @Get('books/:id') async view(@Param('id', ParseIntPipe) id: number) {
      const book = await books.findOneBy({ id });
      if (!book) throw new NotFoundException();
      return book;
    }

    @Post('products') create(@Body(validated) input: CreateProductDto) {
      return products.save(input);
    }

    @Post('products/bulk') createMany(@Body(eachValidated) inputs: CreateProductDto[]) {
      return products.save(inputs);
    }

    @Patch('products/:id') async update(
      @Param('id', ParseIntPipe) id: number,
      @Body(validated) input: UpdateProductDto,
    ) {
      const product = await products.findOneBy({ id });
      if (!product) throw new NotFoundException();
      return products.save(products.merge(product, input));
    }
  }

  return { controllers: [RecordsController] };
}
