import { DataSource, type DataSourceOptions } from 'typeorm';
import { Author, Book, Product, Review, Sale } from './entities';

export type Engine = 'postgres' | 'mariadb' | 'sqlite';

export const AUTHORS = 10_000;
export const BOOKS = 1_000_000;
export const GENRES = 200;
export const YEARS = 25;

const DATABASE = 'apivalk_bench';
const servers = { postgres: process.env['POSTGRES_URL'], mariadb: process.env['MARIADB_URL'] };

export function urlOf(engine: 'postgres' | 'mariadb'): string | undefined {
  return servers[engine] && new URL(`/${DATABASE}`, servers[engine]).href;
}

/** The same pool for all. Its connections stay open, so that their CPU time can be read. */
export function poolOptions(name: string) {
  return { max: 4, idleTimeoutMillis: 0, application_name: name, options: '-c max_parallel_workers_per_gather=0' };
}

export async function connect(engine: Engine, name: string): Promise<DataSource> {
  const options: DataSourceOptions =
    engine === 'sqlite'
      ? { type: 'sqljs' }
      : engine === 'postgres'
        ? { type: engine, url: urlOf(engine), extra: poolOptions(name) }
        : { type: engine, url: urlOf(engine) };
  const entities = [Author, Book, Review, ...(engine === 'postgres' ? [Product, Sale] : [])];
  const dataSource = await new DataSource({ ...options, entities }).initialize();
  if (engine === 'sqlite') await fill(dataSource, engine);
  return dataSource;
}

/** Builds the data set in a database of its own, unless an earlier run has. */
export async function prepare(engine: 'postgres' | 'mariadb'): Promise<void> {
  if (!servers[engine]) throw new Error(`Set ${engine.toUpperCase()}_URL to a server on this machine`);
  const server = await new DataSource({ type: engine, url: servers[engine] }).initialize();
  const catalogue =
    engine === 'postgres' ? 'pg_database WHERE datname' : 'information_schema.schemata WHERE schema_name';
  const found = await server.query<unknown[]>(`SELECT 1 FROM ${catalogue} = '${DATABASE}'`);
  if (found.length === 0) await server.query(`CREATE DATABASE ${DATABASE}`);
  await server.destroy();

  const dataSource = await connect(engine, 'bench');
  const ready = await dataSource.query('SELECT 1 FROM bench_ready').then(
    () => true,
    () => false,
  );
  if (!ready) await fill(dataSource, engine);
  await dataSource.destroy();
}

async function fill(dataSource: DataSource, engine: Engine): Promise<void> {
  const numbers = (count: number) =>
    ({
      postgres: `generate_series(1::int8, ${count}) AS numbers(n)`,
      mariadb: `(SELECT seq AS n FROM seq_1_to_${count}) numbers`,
      sqlite: `(WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up WHERE n < ${count}) SELECT n FROM up)`,
    })[engine];
  const [datetime, added] = {
    postgres: ['timestamp', "timestamp '2020-01-01' + n * interval '1 minute'"],
    mariadb: ['datetime', "timestamp '2020-01-01 00:00:00' + INTERVAL n MINUTE"],
    sqlite: ['datetime', "datetime('2020-01-01', n || ' minutes')"],
  }[engine];
  const named = (prefix: string) => (engine === 'mariadb' ? `CONCAT('${prefix} ', n)` : `'${prefix} ' || n`);
  // Residues of different primes, so that the columns do not depend on each other.
  const spread = (prime: number, range: number) => `(n * 7919 % ${prime} % ${range})`;
  // The books of a genre and year lie together, so that a request measures the servers rather than the page cache.
  const run = (length: number, range: number) => `((n - 1) ${engine === 'mariadb' ? 'DIV' : '/'} ${length} % ${range})`;

  const books = [
    `CREATE TABLE bench_book (id integer PRIMARY KEY, title varchar(80) NOT NULL, genre int NOT NULL, year int NOT NULL, price decimal(8,2) NOT NULL, rating int, added ${datetime} NOT NULL, author_id int NOT NULL)`,
    `INSERT INTO bench_book SELECT n, ${named('Book')}, ${run(BOOKS / GENRES, GENRES)}, 2000 + ${run(BOOKS / GENRES / YEARS, YEARS)}, ${spread(99991, 9000)} / 100.0, CASE WHEN n % 5 > 0 THEN ${spread(5003, 100)} END, ${added}, 1 + ${spread(999983, AUTHORS)} FROM ${numbers(BOOKS)}`,
    'CREATE INDEX bench_price ON bench_book (price, id)',
    'CREATE INDEX bench_mixed ON bench_book (year, price DESC, id DESC)',
    'CREATE INDEX bench_rating ON bench_book (rating, id)',
  ];
  const relations = [
    'CREATE INDEX bench_genre ON bench_book (genre, year)',
    'CREATE INDEX bench_author_id ON bench_book (author_id)',
    'CREATE TABLE bench_author (id int PRIMARY KEY, name varchar NOT NULL UNIQUE, country varchar NOT NULL)',
    `INSERT INTO bench_author SELECT n, ${named('Author')}, 'C' || n % 50 FROM ${numbers(AUTHORS)}`,
    'CREATE TABLE bench_review (id int PRIMARY KEY, stars int NOT NULL, body varchar NOT NULL, book_id int NOT NULL)',
    `INSERT INTO bench_review SELECT n, 1 + ${spread(1009, 5)}, ${named('Review')}, (n + 1) / 2 FROM ${numbers(2 * BOOKS)}`,
    'CREATE INDEX bench_book_id ON bench_review (book_id)',
  ];
  const analyze = { postgres: 'VACUUM ANALYZE', mariadb: 'ANALYZE TABLE bench_book', sqlite: 'ANALYZE' }[engine];
  const drops = ['book', 'author', 'review'].map((table) => `DROP TABLE IF EXISTS bench_${table}`);
  for (const sql of [
    ...drops,
    ...books,
    ...(engine === 'postgres' ? relations : []),
    analyze,
    'CREATE TABLE bench_ready (one int)',
  ])
    await dataSource.query(sql);
}
