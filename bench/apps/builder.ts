import { Controller, Get, Query, type ModuleMetadata } from '@nestjs/common';
import { connect } from '../database';
import { Book } from '../entities';
import { envelope, LIMIT, offsetOf, type Asked } from './by-hand';

export default async function builder(name: string): Promise<ModuleMetadata> {
  const books = (await connect('postgres', name)).getRepository(Book);
  const sorted = (asked: Asked) =>
    books
      .createQueryBuilder('book')
      .orderBy({ 'book.price': 'DESC', 'book.id': 'DESC' })
      .skip(offsetOf(asked))
      .take(LIMIT);
  const shelf = (asked: Asked) =>
    sorted(asked).where('book.genre = :genre AND book.year = :year', { genre: asked.genre, year: asked.year });

  @Controller()
  class BooksController {
    @Get('counted') async counted(@Query() asked: Asked) {
      return envelope(asked, ...(await shelf(asked).getManyAndCount()));
    }

    @Get('uncounted') async uncounted(@Query() asked: Asked) {
      return envelope(
        asked,
        await shelf(asked)
          .take(LIMIT + 1)
          .getMany(),
      );
    }

    @Get('to-one') async toOne(@Query() asked: Asked) {
      const query = sorted(asked)
        .innerJoinAndSelect('book.author', 'author')
        .where('author.name = :author', { author: asked.author });
      return envelope(asked, ...(await query.getManyAndCount()));
    }

    @Get('to-many') async toMany(@Query() asked: Asked) {
      const query = shelf(asked)
        .leftJoinAndSelect('book.reviews', 'review')
        .andWhere('EXISTS (SELECT 1 FROM bench_review r WHERE r.book_id = book.id AND r.stars = :stars)', {
          stars: asked.stars,
        });
      return envelope(asked, ...(await query.getManyAndCount()));
    }
  }

  return { controllers: [BooksController] };
}
