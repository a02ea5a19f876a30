import { relations } from 'drizzle-orm';
import {
  bigint,
  date,
  integer,
  jsonb,
  numeric,
  pgEnum,
  pgTable,
  primaryKey,
  serial,
  text,
  timestamp,
  uuid,
  varchar,
} from 'drizzle-orm/pg-core';
import { randomUUID } from 'node:crypto';

export const status = pgEnum('status', ['draft', 'published']);

const times = {
  createdAt: timestamp({ precision: 3 }).notNull().defaultNow(),
  updatedAt: timestamp({ precision: 3 })
    .notNull()
    .$onUpdate(() => new Date()),
  deletedAt: timestamp({ precision: 3 }),
};

export const users = pgTable('users', {
  id: serial().primaryKey(),
  email: varchar({ length: 80 }).notNull().unique(),
  password: text().notNull(),
});

export const posts = pgTable('posts', {
  id: uuid().primaryKey().$defaultFn(randomUUID),
  title: varchar({ length: 20 }).notNull(),
  status: status().notNull().default('draft'),
  views: bigint({ mode: 'bigint' }).notNull().default(0n),
  price: numeric({ precision: 8, scale: 2 }),
  tags: text().array().notNull().default([]),
  meta: jsonb(),
  dueOn: date(),
  ...times,
  authorId: integer()
    .notNull()
    .references(() => users.id),
});

export const votes = pgTable(
  'votes',
  (t) => ({ postId: t.uuid().notNull(), userId: t.integer().notNull(), stars: t.integer().notNull() }),
  (table) => [primaryKey({ columns: [table.postId, table.userId] })],
);

export const usersRelations = relations(users, ({ many }) => ({ posts: many(posts) }));

export const postsRelations = relations(posts, ({ one }) => ({
  author: one(users, { fields: [posts.authorId], references: [users.id] }),
}));
