import { Controller, Get, Query, type ModuleMetadata } from '@nestjs/common';
import { envelope, LIMIT, offsetOf, type Asked } from '../apps/by-hand';
import { connect } from './connect';
import type { Prisma } from './generated/client';

/** `findMany` and `count` side by side, with no transaction, no checks of the input and no links. */
export default function findMany(name: string): Promise<ModuleMetadata> {
  const prisma = connect(name);
  const shelf = ({ genre, year }: Asked) => ({ genre: Number(genre), year: Number(year) });

  async function page(asked: Asked, where: Prisma.BookWhereInput, include?: Prisma.BookInclude) {
    const [books, total] = await Promise.all([
      prisma.book.findMany({
        where,
        include,
        omit: { authorId: true },
        orderBy: [{ price: 'desc' }, { id: 'desc' }],
        skip: offsetOf(asked),
        take: LIMIT,
      }),
      prisma.book.count({ where }),
    ]);
    return envelope(asked, books, total);
  }

  @Controller()
  class BooksController {
    @Get('counted') counted(@Query() asked: Asked) {
      return page(asked, shelf(asked));
    }

    @Get('to-one') toOne(@Query() asked: Asked) {
      return page(asked, { author: { name: asked.author } }, { author: true });
    }

    @Get('to-many') toMany(@Query() asked: Asked) {
      const where = { ...shelf(asked), reviews: { some: { stars: Number(asked.stars) } } };
      return page(asked, where, { reviews: { omit: { bookId: true } } });
    }
  }

  return Promise.resolve({ controllers: [BooksController] });
}
