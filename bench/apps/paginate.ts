import { Controller, Get, type ModuleMetadata } from '@nestjs/common';
import { paginate, Paginate, type PaginateConfig, type PaginateQuery } from 'nestjs-paginate';
import type { SelectQueryBuilder } from 'typeorm';
import { connect } from '../database';
import { Book } from '../entities';

const config: PaginateConfig<Book> = {
  sortableColumns: ['id', 'price'],
  filterableColumns: { genre: true, year: true, 'author.name': true, 'reviews.stars': true },
};

// It has no option to leave out the count, so this one sends no statement.
const noCount = () => ({ getCount: () => Promise.resolve(0) }) as SelectQueryBuilder<Book>;

export default async function nestjsPaginate(name: string): Promise<ModuleMetadata> {
  const books = (await connect('postgres', name)).getRepository(Book);

  @Controller()
  class BooksController {
    @Get('counted') counted(@Paginate() query: PaginateQuery) {
      return paginate(query, books, config);
    }

    @Get('uncounted') uncounted(@Paginate() query: PaginateQuery) {
      return paginate(query, books, { ...config, buildCountQuery: noCount });
    }

    @Get('to-one') toOne(@Paginate() query: PaginateQuery) {
      return paginate(query, books, { ...config, relations: { author: true } });
    }

    @Get('to-many') toMany(@Paginate() query: PaginateQuery) {
      return paginate(query, books, { ...config, relations: { reviews: true } });
    }
  }

  return { controllers: [BooksController] };
}
