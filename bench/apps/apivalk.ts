import { Controller, Get, Param, type ModuleMetadata } from '@nestjs/common';
import { ApivalkModule, List, ListQuery, Paginate } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { connect, type Engine } from '../database';
import { Book } from '../entities';
import { BookDto } from './dtos';

export default async function apivalk(name: string, engine: Engine): Promise<ModuleMetadata> {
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

    /** Not measured: the cursors of some pages from a depth on, for the benchmark to send. */
    @Get('cursors/:depth')
    @Paginate({ strategy: 'cursor' })
    async cursors(@List(BookDto) query: ListQuery<BookDto>, @Param('depth') depth: string) {
      const cursors: string[] = [];
      for (let cursor: string | undefined, rows = 0; cursors.length < 100;) {
        const limit = Math.max(Math.min(Number(depth) - rows, 50_000), 20);
        cursor = (await fromTypeOrm(books).list(query.fields('id').paginate({ cursor, limit }))).nextCursor!;
        if ((rows += limit) >= Number(depth)) cursors.push(cursor);
      }
      return cursors;
    }
  }

  return { imports: [ApivalkModule.forRoot()], controllers: [BooksController] };
}
