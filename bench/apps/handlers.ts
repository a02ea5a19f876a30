import { Controller, Get, Param, type ModuleMetadata } from '@nestjs/common';
import { ApivalkModule, List, ListQuery, Paginate } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { connect, type Engine } from '../database';
import { Book } from '../entities';
import { BookDto } from './dtos';

const STEP = 50_000;

/** Lists from handlers with `@List`, on any of the databases. */
export default async function handlers(name: string, engine: Engine): Promise<ModuleMetadata> {
  const books = (await connect(engine, name)).getRepository(Book);

  @Controller()
  class BooksController {
    @Get('books') list(@List(BookDto) query: ListQuery<BookDto>) {
      return fromTypeOrm(books).list(query);
    }

    @Get('uncounted') @Paginate({ count: 'none' }) uncounted(@List(BookDto) query: ListQuery<BookDto>) {
      return fromTypeOrm(books).list(query);
    }

    @Get('feed') @Paginate({ strategy: 'cursor' }) feed(@List(BookDto) query: ListQuery<BookDto>) {
      return fromTypeOrm(books).list(query);
    }

    /** Not measured: the cursor of the page that follows a number of rows, for the benchmark to send. */
    @Get('cursor/:depth')
    @Paginate({ strategy: 'cursor' })
    async cursor(@List(BookDto) query: ListQuery<BookDto>, @Param('depth') depth: string) {
      let cursor: string | undefined;
      for (let left = Number(depth); left > 0; left -= STEP) {
        const limit = Math.min(left, STEP);
        cursor = (await fromTypeOrm(books).list(query.fields('id').paginate({ cursor, limit }))).nextCursor!;
      }
      return { cursor };
    }
  }

  return { imports: [ApivalkModule.forRoot()], controllers: [BooksController] };
}
