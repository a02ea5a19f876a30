import { appModule, generate, newApp, type Files } from './generate';

const POSTS = "export const posts = pgTable('posts', { id: serial().primaryKey(), title: text().notNull() });";
const DRIVER = "import { drizzle } from 'drizzle-orm/node-postgres';";
const DB_MODULE = `${DRIVER} export const DB = Symbol();
@Module({ providers: [{ provide: DB, useFactory: () => drizzle(url, { schema }) }], exports: [DB] })
export class DbModule {}`;
const CONTROLLER = 'src/posts/posts.controller.ts';
const MODULE = 'src/posts/posts.module.ts';

function drizzleApp(files: Files): Files {
  return { ...newApp('commonjs', { 'drizzle-orm': '^0.45' }), 'src/db/schema.ts': POSTS, ...files };
}

const resource = (files: Files) => generate('resource', drizzleApp(files), { name: 'posts' });

/** The DTO of `things` on one line, and the log. */
async function dtoOf(schema: string, others: Files = {}) {
  const { files, log } = await generate('dto', drizzleApp({ 'src/db/schema.ts': schema, ...others }), {
    name: 'thing',
  });
  return `${files['src/things/thing.dto.ts']!.replace(/\s+/g, ' ')}\n${log}`;
}

const table = (dialect: string, columns: string) => `export const things = ${dialect}Table('things', { ${columns} });`;

const QUERIED = '@ApiFilter() @Sortable()';

describe('the DTO', () => {
  it.each([
    ['pg', 'id: serial().primaryKey()', `({ id: true, type: 'integer', readOnly: true }) ${QUERIED} id!: number;`],
    ['pg', 'id: integer().primaryKey().generatedAlwaysAsIdentity()', "type: 'integer', readOnly: true"],
    ['pg', 'id: uuid().defaultRandom().primaryKey()', "({ id: true, type: 'uuid', readOnly: true })"],
    ['pg', 'id: text().primaryKey().$defaultFn(() => createId())', `readOnly: true }) ${QUERIED} id!: string;`],
    ['pg', 'code: text().primaryKey()', "({ id: true, type: 'string' })"],
    ['pg', "name: varchar('full_name', { length: 80 }).notNull()", '@Searchable() @MaxLength(80) name!: string;'],
    ['pg', 'note: text()', `nullable: true, optional: true }) ${QUERIED} @Searchable() note!: string | null;`],
    ['pg', "views: bigint({ mode: 'number' }).notNull().default(0)", "({ type: 'integer', optional: true })"],
    ['pg', "views: bigint({ mode: 'bigint' }).notNull()", "({ type: 'bigint' })"],
    ['pg', 'fee: numeric({ precision: 8, scale: 2 }).notNull()', "({ type: 'decimal', scale: 2 })"],
    ['pg', 'weight: doublePrecision().notNull()', "({ type: 'number' })"],
    ['pg', 'born: date().notNull()', `({ type: 'date' }) ${QUERIED} born!: string;`],
    ['pg', "dueAt: timestamp({ mode: 'string' }).notNull().defaultNow()", "({ type: 'datetime', optional: true })"],
    ['pg', 'createdAt: timestamp().notNull().defaultNow()', "({ type: 'datetime', readOnly: true })"],
    ['pg', 'touched: timestamp().notNull().$onUpdate(() => new Date())', "({ type: 'datetime', readOnly: true })"],
    ['pg', 'meta: jsonb().$type<Meta>().notNull()', "({ type: 'json' }) meta!: unknown;"],
    ['pg', 'tags: text().array().notNull()', "({ type: ['string'] }) tags!: string[];"],
    ['pg', "kind: text({ enum: ['a', 'b'] }).notNull()", `({ enum: ['a', 'b'] }) ${QUERIED} kind!: 'a' | 'b';`],
    ['mysql', 'id: int().autoincrement().primaryKey()', "({ id: true, type: 'integer', readOnly: true })"],
    ['mysql', "kind: mysqlEnum('kind', ['a', 'b']).notNull()", "({ enum: ['a', 'b'] })"],
    ['mysql', 'body: longtext().notNull()', "({ type: 'string' }) @Searchable() body!: string;"],
    ['mysql', 'touched: timestamp().notNull().onUpdateNow()', "({ type: 'datetime', readOnly: true })"],
    ['sqlite', 'id: integer().primaryKey()', "({ id: true, type: 'integer', readOnly: true })"],
    ['sqlite', 'createdAt: text().notNull().default(now)', "({ type: 'string', readOnly: true })"],
    ['sqlite', "tame: integer({ mode: 'boolean' }).notNull()", "({ type: 'boolean' })"],
    ['sqlite', "at: integer({ mode: 'timestamp_ms' }).notNull()", "({ type: 'datetime' })"],
    ['sqlite', "meta: text({ mode: 'json' }).notNull()", "({ type: 'json' })"],
    ['sqlite', "photo: blob({ mode: 'buffer' }).notNull()", "({ type: 'byte' })"],
  ])('reads the %s column %s', async (dialect, column, expected) => {
    expect(await dtoOf(table(dialect, column))).toContain(expected);
  });

  it.each([
    "export const kinds = pgEnum('kind', ['a', 'b']);",
    "const all = ['a', 'b'] as const; const kinds = pgSchema('zoo').enum('kind', all);",
    "enum Kind { A = 'a', B = 'b' } const kinds = pgEnum('kind', Kind);",
    "enum Kind { A = 'a', B = 'b' } const kinds = pgEnum('kind', [Kind.A, Kind.B]);",
    "enum Kind { A = 'a', B = 'b' } const kinds = pgEnum('kind', Object.values(Kind) as [string]);",
  ])('spells out the members of %s', async (before) => {
    expect(await dtoOf(before + table('pg', "kind: kinds('kind').notNull()"))).toContain("({ enum: ['a', 'b'] })");
  });

  it.each([
    "const zoo = pgSchema('zoo'); export const things = zoo.table('t', { legs: integer() });",
    "const make = pgTableCreator((name) => name); export const things = make('t', { legs: integer() });",
    "import { pgTable as table } from 'drizzle-orm/pg-core'; export const things = table('t', { legs: integer() });",
    "import * as p from 'drizzle-orm/pg-core'; export const things = p.pgTable('t', { legs: p.integer() });",
    "import { snakeCase } from 'drizzle-orm/pg-core'; export const things = snakeCase.table('t', { legs: integer() });",
    "export const thingsTable = pgTable('t', (t) => ({ legs: t.integer() })).enableRLS();",
    "export const other = pgTable.withRLS('things', { legs: integer() }); export const thing = pgTable('t', { legs: integer() });",
    "import { shared } from './shared'; export const things = pgTable('t', { ...shared });",
    "import * as all from './shared'; export const things = pgTable('t', { ...all.shared });",
    "import { make } from './shared'; export const things = pgTable('t', { ...make() });",
    "import { shared } from './shared'; export const things = pgTable('t', { legs: shared.legs });",
    "const count = (name: string) => integer(name); export const things = pgTable('t', { legs: count('n') });",
    "const legs = integer(); export const things = pgTable('t', { legs });",
  ])('finds the column in %s', async (schema) => {
    const shared = 'export const shared = { legs: integer() }; export function make() { return { ...shared }; }';
    expect(await dtoOf(schema, { 'src/db/shared.ts': shared })).toContain('legs!: number | null;');
  });

  it.each(['[primaryKey({ columns: [t.a, t.b] })]', '({ key: primaryKey(t.a, t.b) })'])(
    'reads the composite key %s',
    async (key) => {
      const text = await dtoOf(
        `export const things = pgTable('t', { a: integer(), b: text(), t: text() }, (t) => ${key});`,
      );
      expect(text.match(/id: true, type: '\w+' \}/g)).toEqual([
        "id: true, type: 'integer' }",
        "id: true, type: 'string' }",
      ]);
    },
  );

  it.each([
    ['passwordHash: text()', 'passwordHash: it looks like a secret'],
    ['deletedAt: timestamp()', 'deletedAt: it marks deleted rows'],
    ['place: point()', 'place: no field type'],
    ['grid: integer().array().array()', 'grid: no field type'],
    ['name: citext()', 'name: no field type'],
    ['n: bigint({ mode: chosen() })', 'n: no field type'],
    ["'first-name': text()", 'first-name: it is no identifier'],
    ['...fromAPackage', '(fromAPackage): its source is not in this app'],
  ])('leaves out %s, and says so', async (column, reason) => {
    const text = await dtoOf(`const citext = customType({});${table('pg', column)}`);
    expect(text).toContain(`Left out things.${reason}`);
    expect(text).toContain('export class ThingDto { }');
  });

  const RELATIONS = 'relations(things, ({ one, many }) => ({ parent: one(things), parts: many(things) }));';

  it.each([
    RELATIONS,
    'defineRelations(schema, (r) => ({ things: { parent: r.one.things({}), parts: r.many.things() } }));',
  ])('reads %s', async (relations) => {
    const text = await dtoOf(`${table('pg', '')} export const all = ${relations}`);
    expect(text).toMatch(/parent\?: Related<ThingDto>;.*parts\?: ThingDto\[\];/);
  });

  it('leaves out relations that the database is not told of', async () => {
    const text = await dtoOf(table('pg', '') + RELATIONS, { 'src/db/db.ts': 'export const db = drizzle(pool);' });
    expect(text).toContain('Left out things.parent: drizzle() is not given the schema');
  });

  it('takes the folder to tell namesakes apart', async () => {
    const app = drizzleApp({ 'src/old/schema.ts': POSTS });
    await expect(generate('dto', app, { name: 'post' })).rejects.toThrow('Put the folder before the name');
    expect((await generate('dto', app, { name: 'old/post' })).created).toEqual(['src/old/posts/post.dto.ts']);
  });

  it('names the tables when there is none of that name', async () => {
    await expect(generate('resource', drizzleApp({}), { name: 'cats' })).rejects.toThrow(
      'There is no Drizzle table "cats". The app has posts.',
    );
  });
});

describe('the resource', () => {
  it("injects the app's token, imports its module, and adds nothing of TypeORM", async () => {
    const { files } = await resource({ 'src/db/db.module.ts': DB_MODULE });
    expect(files[CONTROLLER]).toContain("import type { NodePgDatabase } from 'drizzle-orm/node-postgres';");
    expect(files[CONTROLLER]).toContain("import { DB } from '../db/db.module';");
    expect(files[CONTROLLER]).toContain(
      'constructor(@Inject(DB) db: NodePgDatabase) {\n    super(fromDrizzle(db, posts));',
    );
    expect(files[MODULE]).toContain('imports: [DbModule]');
    expect(Object.values(files).join()).not.toMatch(/typeorm|sql\.?js/i);
  });

  const service = (members: string) => `@Injectable() export class DbService { ${members} }`;

  it.each([
    ["export const p = { provide: 'DB', useValue: db }; const db = drizzle(url);", "@Inject('DB') db:"],
    [
      'export enum T { Db } export const p = [{ provide: T.Db, async useFactory() { const db = drizzle(url); return db as X; } }];',
      '@Inject(T.Db) db:',
    ],
    [service('readonly db = drizzle(url);'), 'fromDrizzle(database.db, posts)'],
    [service('orm: X; constructor() { this.orm = drizzle(url); }'), 'fromDrizzle(database.orm, posts)'],
    [service('private own = drizzle(url); get db() { return this.own; }'), 'fromDrizzle(database.db, posts)'],
    ["class A { constructor(@Inject('TAG') db: NodePgDatabase<S>) {} }", "@Inject('TAG') db:"],
    [
      "import { InjectDrizzle } from 'a-package'; type Db = MySql2Database; class A { constructor(@InjectDrizzle() db: Db) {} }",
      '@InjectDrizzle() db:',
    ],
    ['export const db = drizzle(url);', 'constructor() {\n    super(fromDrizzle(db, posts));'],
  ])('finds the database in %s', async (code, expected) => {
    expect((await resource({ 'src/db/db.ts': code })).files[CONTROLLER]).toContain(expected);
  });

  it('finds the module of a provider that is declared apart from it', async () => {
    const { files } = await resource({
      'src/db/db.provider.ts': "export const providers = [{ provide: 'DB', useFactory: () => drizzle(url) }];",
      'src/db/db.module.ts': '@Module({ providers: [...providers], exports: [...providers] }) export class DbModule {}',
    });
    expect(files[MODULE]).toContain('imports: [DbModule]');
  });

  it.each<[Files, string]>([
    [{}, 'Nothing shows how the app injects its Drizzle database'],
    [{ 'src/db/db.ts': DB_MODULE.replace('export const', 'const') }, 'Export DB from src/db/db.ts'],
    [{ 'src/db/db.ts': service('private db = drizzle(url);') }, 'Make DbService.db public'],
    [
      { 'src/db/db.ts': service('db: X; onModuleInit() { this.db = drizzle(url); }') },
      'DbService.db is set in onModuleInit',
    ],
    [
      { 'src/a.ts': DB_MODULE, 'src/b.ts': DB_MODULE.replace(/\bDB\b/g, 'LOGS') },
      'more than one Drizzle database: DB and LOGS',
    ],
    [
      { 'src/app.module.ts': appModule("{ providers: [{ provide: 'DB', useValue: drizzle(url) }] }") },
      "No module exports 'DB'",
    ],
  ])('says what to change in %j', async (files, message) => {
    await expect(resource(files)).rejects.toThrow(message);
  });
});
