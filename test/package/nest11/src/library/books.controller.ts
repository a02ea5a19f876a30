import { Controller, Get } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { List, Paginate, RateLimit, Resource, ResourceController, type ListQuery } from 'nestjs-apivalk';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { Repository } from 'typeorm';
import { Book, BookDto } from './books';

@Resource(BookDto, { create: { authorize: { scopes: ['write'] } }, operations: ['list', 'view', 'create'] })
export class BooksController extends ResourceController<BookDto> {
  constructor(@InjectRepository(Book) books: Repository<Book>) {
    super(fromTypeOrm(books));
  }
}

@Controller()
export class ShelvesController {
  constructor(@InjectRepository(Book) private readonly books: Repository<Book>) {}

  @Get('recent')
  recent(@List(BookDto) query: ListQuery<BookDto>) {
    const builder = this.books.createQueryBuilder('book').where('book.year > :year', { year: 2000 });
    return fromTypeOrm(builder).list(query);
  }

  @Get('feed')
  @Paginate({ strategy: 'cursor' })
  @RateLimit({ limit: 2, ttl: 60_000 })
  feed(@List(BookDto) query: ListQuery<BookDto>) {
    return fromTypeOrm(this.books).list(query);
  }
}
