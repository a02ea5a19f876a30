import { drizzle as onMysql } from 'drizzle-orm/mysql2';
import { int, mysqlTable } from 'drizzle-orm/mysql-core';
import { drizzle } from 'drizzle-orm/node-postgres';
import { pgTable, pgView, serial } from 'drizzle-orm/pg-core';
import { drizzle as onSqlJs } from 'drizzle-orm/sql-js';
import { integer, sqliteTable } from 'drizzle-orm/sqlite-core';
import type { WritableSource } from 'nestjs-apivalk';
import { fromDrizzle } from 'nestjs-apivalk/drizzle';
import type { Database } from 'sql.js';

const pets = pgTable('pets', { id: serial() });
const db = drizzle('', { schema: { pets } });

export const source: WritableSource = fromDrizzle(db, pets, { softDelete: 'deletedAt' });
export const handle: typeof db = fromDrizzle(db, pets).handle;
export const rows: Promise<{ id: number }[]> = fromDrizzle(db, pets).transaction((bound) =>
  bound.handle.query.pets.findMany(),
);

void db.transaction((tx) => Promise.resolve(fromDrizzle(tx, pets).handle.rollback()));
fromDrizzle(db, pgView('names', { id: serial() }).existing());
fromDrizzle(onMysql(''), mysqlTable('pets', { id: int() }));
fromDrizzle(onSqlJs({} as Database), sqliteTable('pets', { id: integer() }));

// @ts-expect-error The database comes first.
fromDrizzle(pets, db);
// @ts-expect-error A name is no table.
fromDrizzle(db, 'pets');
