import { drizzle } from 'drizzle-orm/node-postgres';
import { Kysely, MysqlDialect, PostgresDialect } from 'kysely';
import { createPool } from 'mysql2';
import { ApiField, ApiFilter, ApiRelation, ListQuery, Sortable, sql } from 'nestjs-apivalk';
import { fromSql, type SqlOptions } from 'nestjs-apivalk/sql';
import { readFileSync } from 'node:fs';
import { Pool } from 'pg';
import { engines, useDatabase, type Engine } from '../support/databases';
import { onDrizzle } from './drizzle';
import { onKysely } from './kysely';
import { onMysql2 } from './mysql2';
import { onPg } from './pg';

class ShelterDto {
  @ApiField({ type: 'integer' }) id!: number;
  @ApiFilter() city!: string;
}

class AnimalDto {
  @ApiField({ type: 'integer', readOnly: true }) @ApiFilter() id!: number;
  @ApiFilter() @Sortable() name!: string;
  @ApiField({ type: 'decimal', scale: 2, nullable: true }) @ApiFilter() @Sortable() fee!: string | null;
  @ApiField({ type: 'datetime' }) @ApiFilter() @Sortable() seen_at!: Date;
  @ApiField({ type: 'integer' }) shelter_id!: number;
  @ApiRelation(() => ShelterDto) shelter?: ShelterDto;
}

type Opened = [Omit<SqlOptions, 'table'>, { end(): Promise<void> }];

// One connection, so that a recipe that fails to give it back stops the next statement.
function postgres(recipe: (pool: Pool) => Opened[0]) {
  return (url: string): Opened => {
    const pool = new Pool({ connectionString: url, max: 1 }).on('error', () => undefined);
    return [recipe(pool), pool];
  };
}

function mariadb(recipe: (pool: ReturnType<typeof createPool>) => Opened[0]) {
  return (url: string): Opened => {
    const pool = createPool({ uri: url, connectionLimit: 1 });
    return [recipe(pool), pool.promise()];
  };
}

const recipes: [string, Engine, (url: string) => Opened][] = [
  ['pg', 'postgres', postgres(onPg)],
  ['mysql2', 'mariadb', mariadb((pool) => onMysql2(pool.promise()))],
  [
    'Kysely',
    'postgres',
    postgres((pool) => onKysely(new Kysely({ dialect: new PostgresDialect({ pool }) }), 'postgres')),
  ],
  ['Kysely', 'mariadb', mariadb((pool) => onKysely(new Kysely({ dialect: new MysqlDialect({ pool }) }), 'mariadb'))],
  ['Drizzle', 'postgres', postgres((pool) => onDrizzle(drizzle(pool)))],
];

const TRICKY = `O'Malley "$1" ? \\ 100%`;

// better-sqlite3 must be compiled, so `check:package` runs its recipe.
const BETTER_SQLITE3 = '../package/nest11/src/recipes/better-sqlite3';

it.each(['pg', 'mysql2', 'kysely', 'drizzle', BETTER_SQLITE3])('shows the tested %s recipe in the manual', (name) => {
  const recipe = readFileSync(`${__dirname}/${name}.ts`, 'utf8').replace(/^.*'nestjs-apivalk\/sql';\n+/, '');
  expect(readFileSync(`${__dirname}/../../docs/databases/plain-sql.md`, 'utf8')).toContain(`\`\`\`ts\n${recipe}\`\`\``);
});

for (const [name, engine, open] of recipes.filter(([, engine]) => engines.includes(engine))) {
  describe(`${name} on ${engine}`, () => {
    const database = useDatabase(engine);
    const all = ListQuery.for(AnimalDto);
    const seen_at = new Date('2026-03-04T05:06:07.089Z');
    let opened: Opened;

    const animals = (more: Partial<SqlOptions> = {}) =>
      fromSql({
        ...opened[0],
        table: 'animals',
        relations: { shelter: { table: 'shelters', on: { shelter_id: 'id' } } },
        ...more,
      });
    const list = (search: string) => animals().list(ListQuery.parse(AnimalDto, search));
    const names = async (search: string) => (await list(search)).data.map((animal) => animal.name);
    const stored = async () =>
      (await database.dataSource.query('SELECT name FROM animals ORDER BY id')).map((row: any) => row.name);

    beforeEach(async () => {
      for (const statement of [
        'DROP TABLE IF EXISTS animals, shelters',
        'CREATE TABLE shelters (id int PRIMARY KEY, city varchar(40) NOT NULL)',
        `CREATE TABLE animals (id ${engine === 'postgres' ? 'serial' : 'int AUTO_INCREMENT'} PRIMARY KEY,
          name varchar(40) NOT NULL UNIQUE, fee decimal(8, 2),
          seen_at ${engine === 'postgres' ? 'timestamp' : 'datetime'}(6) NOT NULL,
          shelter_id int NOT NULL, FOREIGN KEY (shelter_id) REFERENCES shelters (id))`,
        "INSERT INTO shelters VALUES (1, 'Oslo'), (2, 'Bergen')",
        `INSERT INTO animals (name, fee, seen_at, shelter_id) VALUES ('Leo', 10.5, '2026-01-02 03:04:05.0001', 1),
          ('Mia', NULL, '2026-01-02 03:04:05.0002', 2), ('Cleo', 9, '2026-01-02 03:04:05.0003', 1)`,
      ])
        await database.dataSource.query(statement);
      opened = open(database.url!);
    });

    afterEach(() => opened[1].end());

    it('filters, sorts, includes and counts', async () => {
      const page = await list('shelter.city=Oslo&name[contains]=LEO&order_by=-fee&include=shelter&limit=1');
      expect(JSON.parse(JSON.stringify(page.data))).toEqual([
        {
          id: 1,
          name: 'Leo',
          fee: '10.50',
          seen_at: '2026-01-02T03:04:05.000Z',
          shelter_id: 1,
          shelter: { id: 1, city: 'Oslo' },
        },
      ]);
      expect(page.total).toBe(2);
    });

    it('binds lists', async () => {
      expect(await names('id[in]=2,3&name[nin]=Cleo,Rex')).toEqual(['Mia']);
    });

    it('walks by keyset at full precision, each page in a transaction', async () => {
      const seen: string[] = [];
      const query = ListQuery.parse(AnimalDto, 'order_by=-seen_at');
      for await (const { data } of animals().pages(query, { size: 1, lock: true })) seen.push(data[0]!.name);
      expect(seen).toEqual(['Cleo', 'Mia', 'Leo']);
    });

    it('creates, updates and deletes', async () => {
      const created = await animals().create(all, { name: 'Rex', fee: '1.25', seen_at, shelter_id: 2 });
      expect(created.data).toMatchObject({ id: 4, name: 'Rex', fee: '1.25', seen_at });
      expect((await animals().update(all, 4, { name: 'Max', fee: null })).data).toMatchObject({
        name: 'Max',
        fee: null,
      });
      await animals().delete(all, 1);
      expect(await stored()).toEqual(['Mia', 'Cleo', 'Max']);
    });

    it('keeps quotes and placeholders in a value as text', async () => {
      await animals().update(all, 2, { name: TRICKY });
      expect(await stored()).toEqual(['Leo', TRICKY, 'Cleo']);
      expect(await names(`name=${encodeURIComponent(TRICKY)}`)).toEqual([TRICKY]);
    });

    it("leaves a $1 in the app's own quoted SQL alone", async () => {
      const page = await animals({ where: sql`'$1' = CONCAT('$', '1')` }).list(all.where({ name: 'Mia' }));
      expect(page.data).toMatchObject([{ id: 2 }]);
    });

    it('turns a taken value into a 409 and a missing reference into a 422, and carries on', async () => {
      await expect(animals().update(all, 1, { name: 'Mia' })).rejects.toMatchObject({ status: 409 });
      await expect(animals().update(all, 1, { shelter_id: 9 })).rejects.toMatchObject({ status: 422 });
      expect(await names('')).toEqual(['Leo', 'Mia', 'Cleo']);
    });

    it('rolls back all of a transaction that rejects', async () => {
      const work = animals().transaction(async (bound) => {
        await bound.delete(all, 1);
        await bound.create(all, { name: 'Rex', seen_at, shelter_id: 1 });
        throw new Error('Changed my mind');
      });
      await expect(work).rejects.toThrow('Changed my mind');
      expect(await names('')).toEqual(['Leo', 'Mia', 'Cleo']);
    });
  });
}
