import { EntitySchema } from 'typeorm';
import type { Engine } from '../../../support/databases';
import { formats } from './dtos';

/** Each database's own column types. Text that tests sort has a binary collation, as the array source does. */
export function entitiesFor(engine: Engine): EntitySchema[] {
  const by = (postgres: any, mariadb: any, sqlite: any) => ({ postgres, mariadb, sqlite })[engine];
  const id = { type: 'int', primary: true } as const;
  const text = { type: 'varchar', collation: by('C', 'utf8mb4_nopad_bin', undefined) } as const;
  const nullable = true;

  const schemas: any[] = [
    {
      name: 'author',
      columns: { id, name: text, country: { ...text, nullable }, mentorId: { type: 'int', nullable } },
      relations: {
        mentor: {
          type: 'many-to-one',
          target: 'author',
          joinColumn: { name: 'mentorId' },
          createForeignKeyConstraints: false,
        },
        books: { type: 'one-to-many', target: 'book', inverseSide: 'author' },
      },
    },
    {
      name: 'book',
      columns: {
        id,
        title: text,
        blurb: { type: 'text', nullable },
        year: { type: 'smallint' },
        price: { type: 'decimal', precision: 10, scale: 2, nullable },
        weight: { type: by('real', 'double', 'real'), nullable },
        available: { type: Boolean },
        publishedOn: { name: 'published_on', type: 'date', nullable },
        addedAt: {
          name: 'added_at',
          ...by({ type: 'timestamptz' }, { type: 'datetime', precision: 6 }, { type: 'datetime' }),
        },
        code: by({ type: 'uuid' }, text, text),
        serial: { type: 'bigint' },
        format: { type: by('enum', 'enum', 'simple-enum'), enum: formats },
        labels: { nullable, ...by({ type: 'varchar', array: true }, { type: 'json' }, { type: 'simple-json' }) },
        cover: { type: by('bytea', 'blob', 'blob'), nullable },
        meta: { type: by('jsonb', 'json', 'simple-json'), nullable },
        authorId: { type: 'int', nullable },
      },
      relations: {
        author: { type: 'many-to-one', target: 'author', joinColumn: { name: 'authorId' } },
        tags: {
          type: 'many-to-many',
          target: 'tag',
          inverseSide: 'books',
          joinTable: { name: 'tagging', joinColumn: { name: 'bookId' }, inverseJoinColumn: { name: 'tagId' } },
        },
        reviews: { type: 'one-to-many', target: 'review', inverseSide: 'book' },
      },
    },
    {
      name: 'tag',
      columns: { id, name: text },
      relations: { books: { type: 'many-to-many', target: 'book', inverseSide: 'tags' } },
    },
    {
      name: 'review',
      columns: { bookId: id, critic: { ...text, primary: true }, stars: { type: 'int', nullable } },
      relations: {
        book: { type: 'many-to-one', target: 'book', joinColumn: { name: 'bookId' } },
        replies: { type: 'one-to-many', target: 'reply', inverseSide: 'review' },
      },
    },
    {
      name: 'reply',
      columns: { id, text, bookId: { type: 'int' }, critic: text },
      relations: {
        review: {
          type: 'many-to-one',
          target: 'review',
          createForeignKeyConstraints: false,
          joinColumn: [
            { name: 'bookId', referencedColumnName: 'bookId' },
            { name: 'critic', referencedColumnName: 'critic' },
          ],
        },
      },
    },
  ];
  return schemas.map((schema) => new EntitySchema(schema));
}

/** The same tables for `fromSql`, which is told no column types. */
export const mappings: Record<string, any> = {
  author: {
    table: 'author',
    relations: {
      mentor: { table: () => mappings.author, on: { mentorId: 'id' } },
      books: { table: () => mappings.book, on: { id: 'authorId' } },
    },
  },
  book: {
    table: 'book',
    columns: { publishedOn: 'published_on', addedAt: 'added_at' },
    relations: {
      author: { table: () => mappings.author, on: { authorId: 'id' } },
      tags: { table: () => mappings.tag, on: { id: 'bookId' }, through: { table: 'tagging', on: { tagId: 'id' } } },
      reviews: { table: () => mappings.review, on: { id: 'bookId' } },
    },
  },
  tag: {
    table: 'tag',
    relations: {
      books: { table: () => mappings.book, on: { id: 'tagId' }, through: { table: 'tagging', on: { bookId: 'id' } } },
    },
  },
  review: {
    table: 'review',
    relations: { replies: { table: () => mappings.reply, on: { bookId: 'bookId', critic: 'critic' } } },
  },
  reply: {
    table: 'reply',
    relations: { review: { table: () => mappings.review, on: { bookId: 'bookId', critic: 'critic' } } },
  },
};
