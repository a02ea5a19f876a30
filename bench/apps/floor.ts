import { Controller, Get, Query, type ModuleMetadata } from '@nestjs/common';
import { Pool } from 'pg';
import { poolOptions, urlOf } from '../database';
import { envelope, LIMIT, offsetOf, type Asked } from './by-hand';

const columns = 'b.id, b.title, b.genre, b.year, b.price, b.rating, b.added';
const page = (limit: number) => `ORDER BY b.price DESC, b.id DESC LIMIT ${limit} OFFSET $1`;
const counted = (more: string, from: string) =>
  `SELECT ${columns}${more}, (SELECT COUNT(*)::int ${from}) AS total ${from} ${page(LIMIT)}`;
const shelf = 'FROM bench_book b WHERE b.genre = $2 AND b.year = $3';
const reviews = `(SELECT json_agg(json_build_object('id', r.id, 'stars', r.stars, 'body', r.body) ORDER BY r.id) FROM bench_review r WHERE r.book_id = b.id)`;

const statements = {
  counted: counted('', shelf),
  uncounted: `SELECT ${columns} ${shelf} ${page(LIMIT + 1)}`,
  toOne: counted(
    ', a.id AS author_id, a.name, a.country',
    'FROM bench_book b JOIN bench_author a ON a.id = b.author_id WHERE a.name = $2',
  ),
  toMany: counted(
    `, ${reviews} AS reviews`,
    `${shelf} AND EXISTS (SELECT 1 FROM bench_review r WHERE r.book_id = b.id AND r.stars = $4)`,
  ),
};

type Row = Record<string, unknown>;

/** One prepared statement on raw `pg`, with no checks of the input and no links. */
export default function floor(name: string): Promise<ModuleMetadata> {
  const pool = new Pool({ connectionString: urlOf('postgres'), ...poolOptions(name) });
  const book = ({ id, title, genre, year, price, rating, added }: Row): Row => ({
    id,
    title,
    genre,
    year,
    price,
    rating,
    added,
  });

  async function answer(statement: keyof typeof statements, asked: Asked, values: string[], shape: (row: Row) => Row) {
    const { rows } = await pool.query<Row>({
      name: statement,
      text: statements[statement],
      values: [offsetOf(asked), ...values],
    });
    return envelope(asked, rows.map(shape), statement === 'uncounted' ? undefined : Number(rows[0]?.['total'] ?? 0));
  }

  @Controller()
  class BooksController {
    @Get('counted') counted(@Query() asked: Asked) {
      return answer('counted', asked, [asked.genre, asked.year], book);
    }

    @Get('uncounted') uncounted(@Query() asked: Asked) {
      return answer('uncounted', asked, [asked.genre, asked.year], (row) => row);
    }

    @Get('to-one') toOne(@Query() asked: Asked) {
      return answer('toOne', asked, [asked.author], (row) =>
        Object.assign(book(row), { author: { id: row['author_id'], name: row['name'], country: row['country'] } }),
      );
    }

    @Get('to-many') toMany(@Query() asked: Asked) {
      return answer('toMany', asked, [asked.genre, asked.year, asked.stars], (row) =>
        Object.assign(book(row), { reviews: row['reviews'] ?? [] }),
      );
    }
  }

  return Promise.resolve({ controllers: [BooksController] });
}
