import { drizzle } from 'drizzle-orm/node-postgres';
import { pgTable, serial } from 'drizzle-orm/pg-core';
import { Kysely, PostgresDialect } from 'kysely';
import { createPool } from 'mysql2/promise';
import { fromSql } from 'nestjs-apivalk/sql';
import { Pool } from 'pg';
import { onDrizzle } from './drizzle';
import { onKysely } from './kysely';
import { onMysql2 } from './mysql2';
import { onPg } from './pg';

const pool = new Pool();
const kysely = new Kysely<{ animals: { id: number } }>({ dialect: new PostgresDialect({ pool }) });
const schema = { animals: pgTable('animals', { id: serial() }) };

fromSql({ ...onPg(pool), table: 'animals' });
fromSql({ ...onMysql2(createPool({})), table: 'animals' });
fromSql({ ...onKysely(kysely, 'postgres'), table: 'animals' });
fromSql({ ...onDrizzle(drizzle(pool)), table: 'animals' });
fromSql({ ...onDrizzle(drizzle(pool, { schema })), table: 'animals' });

// @ts-expect-error A recipe names no table.
fromSql(onPg(pool));
