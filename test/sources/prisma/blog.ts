import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { IsOptional } from 'class-validator';
import { ApiField, ApiFilter, ApiRelation, ListQuery, Sortable, type Related } from 'nestjs-apivalk';
import { createDatabase, engines, type Engine } from '../../support/databases';
import { adapterFor, generate, schemaText, versions, type Version } from './installed';

export const everyClient = versions.flatMap((version) => engines.map((engine): [Version, Engine] => [version, engine]));

const models = `
enum Status {
  DRAFT @map("draft")
  IN_REVIEW @map("in-review")
  LIVE
  @@map("status")
}

model User {
  id         String  @id @default(cuid())
  email      String  @unique @map("e_mail")
  password   String?
  posts      Post[]
  following  User[]  @relation("follows")
  followers  User[]  @relation("follows")
  reads      Reading[]
  legacy     String? @ignore
  @@map("users")
}

model Post {
  id        Int       @id @default(autoincrement())
  title     String
  views     Int       @default(0)
  score     Float?
  price     Decimal?
  status    Status    @default(DRAFT)
  extra     Json?
  shownAt   DateTime?
  updatedAt DateTime  @updatedAt
  deletedAt DateTime?
  authorId  String?   @map("author_id")
  author    User?     @relation(fields: [authorId], references: [id], onDelete: Restrict)
  tags      Tag[]
  readings  Reading[]
  @@map("posts")
}

model Tag {
  name  String @id
  posts Post[]
  @@map("tags")
}

model Reading {
  id     String @id @default(uuid())
  userId String
  postId Int
  user   User   @relation(fields: [userId], references: [id], onDelete: Cascade)
  post   Post   @relation(fields: [postId], references: [id], onDelete: Cascade)
  @@unique([userId, postId])
  @@map("readings")
}

model Sample {
  sensor Int
  at     DateTime
  value  Int
  @@id([sensor, at])
  @@map("samples")
}

view Headline {
  id    Int
  title String
  @@map("headlines")
}`;

/** What Prisma Migrate makes of the models. */
function tables(engine: Engine, hasForeignKeys: boolean): string[] {
  const by = (postgres: string, mariadb: string, sqlite: string) => ({ postgres, mariadb, sqlite })[engine];
  const [text, time] = [by('TEXT', 'VARCHAR(191)', 'TEXT'), by('TIMESTAMP(3)', 'DATETIME(3)', 'DATETIME')];
  const labels = "('draft', 'in-review', 'LIVE')";
  const key = (column: string, to: string, action = 'CASCADE') =>
    hasForeignKeys ? `, FOREIGN KEY ("${column}") REFERENCES ${to} ON DELETE ${action}` : '';
  return [
    ...(engine === 'postgres' ? [`CREATE TYPE status AS ENUM ${labels}`] : []),
    `CREATE TABLE users (id ${text} PRIMARY KEY, e_mail ${text} NOT NULL UNIQUE, password ${text}, legacy ${text})`,
    `CREATE TABLE posts (
      id ${by('SERIAL PRIMARY KEY', 'INTEGER PRIMARY KEY AUTO_INCREMENT', 'INTEGER PRIMARY KEY AUTOINCREMENT')},
      title ${text} NOT NULL, views INTEGER NOT NULL DEFAULT 0, score ${by('FLOAT8', 'DOUBLE', 'REAL')},
      price ${by('DECIMAL(65,30)', 'DECIMAL(65,30)', 'DECIMAL')}, extra ${by('JSONB', 'JSON', 'JSONB')},
      status ${by('status', `ENUM${labels}`, 'TEXT')} NOT NULL DEFAULT 'draft',
      "shownAt" ${time}, "updatedAt" ${time} NOT NULL, "deletedAt" ${time},
      author_id ${text} ${key('author_id', 'users (id)', 'RESTRICT')})`,
    `CREATE TABLE tags (name ${text} PRIMARY KEY)`,
    `CREATE TABLE "_PostToTag" ("A" INTEGER NOT NULL, "B" ${text} NOT NULL, PRIMARY KEY ("A", "B")
      ${key('A', 'posts (id)')} ${key('B', 'tags (name)')})`,
    `CREATE TABLE "_follows" ("A" ${text} NOT NULL, "B" ${text} NOT NULL, PRIMARY KEY ("A", "B")
      ${key('A', 'users (id)')} ${key('B', 'users (id)')})`,
    `CREATE TABLE readings (id ${text} PRIMARY KEY, "userId" ${text} NOT NULL, "postId" INTEGER NOT NULL,
      UNIQUE ("userId", "postId") ${key('userId', 'users (id)')} ${key('postId', 'posts (id)')})`,
    `CREATE TABLE samples (sensor INTEGER, at ${time}, value INTEGER NOT NULL, PRIMARY KEY (sensor, at))`,
    'CREATE VIEW headlines AS SELECT id, title FROM posts',
  ];
}

export class TagDto {
  @ApiField({ id: true }) name!: string;
}

export class UserDto {
  @ApiField({ id: true, readOnly: true }) id!: string;
  @Sortable() @ApiField() email!: string;
  @ApiRelation(() => [UserDto], { include: true, write: 'link' }) following?: UserDto[];
  @ApiRelation(() => [UserDto], { include: true }) followers?: UserDto[];
}

export class PostDto {
  @Sortable() @ApiField({ type: 'integer' }) id!: number;
  @ApiFilter() @ApiField() title!: string;
  @IsOptional() @ApiField({ type: 'integer' }) views?: number;
  @IsOptional() @ApiField({ type: 'number', nullable: true }) score?: number | null;
  @IsOptional() @ApiField({ type: 'decimal', nullable: true }) price?: string | null;
  @ApiFilter() @IsOptional() @ApiField({ enum: ['DRAFT', 'IN_REVIEW', 'LIVE'] }) status?: string;
  @IsOptional() @ApiField({ type: 'json', nullable: true }) extra?: unknown;
  @ApiFilter() @Sortable() @IsOptional() @ApiField({ type: 'datetime', nullable: true }) shownAt?: string | null;
  @ApiField({ type: 'datetime', readOnly: true }) updatedAt!: string;
  @IsOptional() @ApiField({ type: 'string', nullable: true }) authorId?: string | null;
  @ApiRelation(() => UserDto, { include: true }) author?: Related<UserDto>;
  @ApiRelation(() => [TagDto], { include: true, write: 'link' }) tags?: TagDto[];
}

export const ask = (dto: any, url = '') => ListQuery.parse<any>(dto, url, { maxLimit: 5000 });

export const [posts, users] = [ask(PostDto), ask(UserDto)];

/** The status of a refusal, and the properties that it names. */
export function refusal(write: Promise<unknown>): Promise<unknown[]> {
  return write.then(
    () => ['accepted'],
    (error) => (error.status ? [error.status, ...error.issues.map((issue) => issue.property)] : Promise.reject(error)),
  );
}

/** A client on an empty database, which lives for the enclosing `describe`. Its members exist once the tests run. */
export function useClient(version: Version, engine: Engine, schema: string, statements: readonly string[]) {
  const clients: any[] = [];
  let drop: (() => Promise<unknown>) | undefined;
  const own = {
    prisma: undefined as any,
    PrismaClient: undefined as any,
    url: '',
    schema,
    /** Another client of the same database. */
    connect({ adapter, driver, url = own.url, ...options }: any = {}) {
      clients.push(new own.PrismaClient({ adapter: adapterFor(version, engine, url, adapter, driver), ...options }));
      return clients.at(-1);
    },
    run: (sql: string) => own.prisma.$queryRawUnsafe(engine === 'mariadb' ? sql.replaceAll('"', '`') : sql),
  };

  beforeAll(async () => {
    if (engine === 'sqlite') {
      const folder = await mkdtemp(join(tmpdir(), 'apivalk-'));
      [own.url, drop] = [`file:${join(folder, 'test.db')}`, () => rm(folder, { recursive: true })];
    } else ({ url: own.url, drop } = (await createDatabase(engine)) as any);
    ({ PrismaClient: own.PrismaClient } = await generate(version, schema));
    own.prisma = own.connect();
    for (const statement of statements) await own.run(statement);
  }, 180_000);

  afterAll(async () => {
    for (const client of clients) await client.$disconnect();
    await drop?.();
  });
  return own;
}

/** Each test starts with empty tables. */
export function useBlog(version: Version, engine: Engine, { hasForeignKeys = true } = {}) {
  const schema = schemaText(version, engine, models, hasForeignKeys ? '' : 'relationMode = "prisma"');
  const blog = useClient(version, engine, schema, tables(engine, hasForeignKeys));
  beforeEach(async () => {
    for (const table of ['_PostToTag', '_follows', 'readings', 'posts', 'tags', 'users', 'samples'])
      await blog.run(`DELETE FROM "${table}"`);
  });
  return blog;
}
