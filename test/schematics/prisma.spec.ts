import { appModule, generate, newApp, type Files } from './generate';

const GENERATOR = 'generator client {\n provider = "prisma-client"\n output = "../src/generated/prisma"\n}\n';
const datasource = (provider: string) => `datasource db {\n provider = "${provider}"\n}\n`;
const POST = 'model Post {\n id Int @id @default(autoincrement())\n title String\n}\n';
const SERVICE = '@Injectable() export class PrismaService extends PrismaClient {}';
const CONTROLLER = 'src/posts/posts.controller.ts';
const MODULE = 'src/posts/posts.module.ts';

function prismaApp(models = POST, files: Files = {}, provider = 'postgresql', packages: Files = {}): Files {
  return {
    ...newApp('module', { '@prisma/client': '^7.10.1', vitest: '^4', ...packages }),
    'prisma/schema.prisma': GENERATOR + datasource(provider) + models,
    ...files,
  };
}

const resource = (files: Files, name = 'posts') => generate('resource', files, { name });

/** The DTO's properties on one line, and the log, for a model with these fields. */
async function fieldsOf(fields: string, others = '', provider?: string) {
  const app = prismaApp(`model Thing {\n${fields}\n}\n${others}`, {}, provider);
  const { files, log } = await generate('dto', app, { name: 'thing' });
  return `${files['src/things/thing.dto.ts']!.replace(/\s+/g, ' ')}\n${log}`;
}

const QUERIED = '@ApiFilter() @Sortable()';

describe('the DTO', () => {
  it.each([
    ['id Int @id @default(autoincrement())', `({ id: true, type: 'integer', readOnly: true }) ${QUERIED} id!: number;`],
    ['id String @id @default(cuid())', `({ id: true, type: 'string', readOnly: true }) ${QUERIED} id!: string;`],
    ['id String @id @default(dbgenerated("gen_random_uuid()")) @db.Uuid', "type: 'uuid', readOnly: true"],
    ['code String @id', "({ id: true, type: 'string' })"],
    ['email String @unique', "({ id: true, type: 'string' })"],
    [
      'a Int\nb Int\n@@id(name: "key", fields: [a, b(sort: Desc)])',
      `a!: number; @ApiField({ id: true, type: 'integer' })`,
    ],
    ['title String', `({ type: 'string' }) ${QUERIED} @Searchable() title!: string;`],
    ['title String @db.VarChar(80)', '@MaxLength(80) title!: string;'],
    ['body String @db.Text', "({ type: 'string' }) @Searchable() body!: string;"],
    ['note String?', 'nullable: true, optional: true }) @ApiFilter() @Sortable() @Searchable() note!: string | null;'],
    ['views BigInt @default(0)', `({ type: 'bigint', optional: true }) ${QUERIED} views!: string;`],
    ['weight Float', "({ type: 'number' })"],
    ['fee Decimal @db.Decimal(8, 2)', "({ type: 'decimal', scale: 2 })"],
    ['tame Boolean @db.Bit(1)', "({ type: 'boolean' })"],
    ['born DateTime @db.Date', `({ type: 'date' }) ${QUERIED} born!: string;`],
    ['dueAt DateTime @default(now())', "({ type: 'datetime', optional: true })"],
    ['created_at DateTime @default(now())', "({ type: 'datetime', readOnly: true })"],
    ['touched DateTime @updatedAt', "({ type: 'datetime', readOnly: true })"],
    ['meta Json?', "({ type: 'json', nullable: true, optional: true }) meta!: unknown;"],
    ['photo Bytes', "({ type: 'byte' }) photo!: Buffer;"],
    ['tags String[]', "({ type: ['string'], optional: true }) tags!: string[];"],
    ['limit Int', "@ApiFilter({ name: 'by_limit' })"],
    ['parent Thing? @relation("tree")', '@ApiRelation(() => ThingDto) parent?: Related<ThingDto>;'],
    [
      'parent Thing? @relation("a")\nparts Thing[] @relation("a")',
      "'nested' } or { write: 'link' }. @ApiRelation(() => [ThingDto])",
    ],
    [
      'fans Thing[] @relation("a")\nidols Thing[] @relation("a")',
      "add { write: 'link' }. @ApiRelation(() => [ThingDto]) fans",
    ],
  ])('reads %j', async (field, expected) => {
    expect(await fieldsOf(field)).toContain(expected);
  });

  it('limits a plain string to the length that it has on MySQL', async () => {
    expect(await fieldsOf('title String', '', 'mysql')).toContain('@MaxLength(191)');
  });

  it('imports an enum from the generated client', async () => {
    const text = await fieldsOf('role Role @default(USER)', 'enum Role {\nUSER\nADMIN\n}');
    expect(text).toContain("import { Role } from '../generated/prisma/enums.js';");
    expect(text).toContain(`({ enum: Role, optional: true }) ${QUERIED} role!: Role;`);
  });

  it.each([
    ['password String', 'password: it looks like a secret'],
    ['refresh_token String?', 'refresh_token: it looks like a secret'],
    ['legacy String @ignore', 'legacy: it has @ignore'],
    ['deletedAt DateTime?', 'deletedAt: it marks deleted rows'],
    ['place Unsupported("point")?', 'place: no field type'],
    ['opens DateTime @db.Time(0)', 'opens: no field type'],
    ['post Post', 'post: there is no PostDto'],
  ])('leaves out %j, and says so', async (field, reason) => {
    const text = await fieldsOf(field, POST);
    expect(text).toContain(`Left out Thing.${reason}`);
    expect(text).toContain('export class ThingDto { }');
  });

  it('relates to a DTO that was generated before', async () => {
    const app = prismaApp(`${POST}model Comment {\n id Int @id\n post Post\n}`);
    const { files } = await resource((await resource(app)).files, 'comments');
    expect(files['src/comments/comment.dto.ts']).toContain("import { PostDto } from '../posts/post.dto.js';");
  });
});

describe('the schema', () => {
  const whole = GENERATOR + datasource('postgresql') + POST;
  const without = () => newApp('module', { prisma: '^7' });

  it.each<[string, Files]>([
    ['schema.prisma', { 'schema.prisma': whole.replace('../src', 'src') }],
    [
      'a folder',
      { 'prisma/schema/base.prisma': GENERATOR + datasource('mysql'), 'prisma/schema/blog/post.prisma': POST },
    ],
    [
      'a string in the config',
      { 'prisma.config.ts': "export default { schema: 'db/main.prisma' };", 'db/main.prisma': whole },
    ],
    [
      'a joined path in the config',
      { '.config/prisma.ts': "export default { schema: path.join(__dirname, '..', 'db') };", 'db/a.prisma': whole },
    ],
    [
      'package.json',
      {
        'package.json': JSON.stringify({
          ...JSON.parse(without()['package.json']!),
          prisma: { schema: './db/a.prisma' },
        }),
        'db/a.prisma': whole,
      },
    ],
  ])('is found through %s', async (_, files) => {
    expect((await resource({ ...without(), ...files })).files[CONTROLLER]).toContain('fromPrisma(prisma.post)');
  });

  it.each<[Files, string]>([
    [{}, 'No schema is in prisma/'],
    [{ 'prisma.config.ts': "export default { schema: 'db' };" }, 'There is no Prisma schema at db'],
    [{ 'prisma.config.ts': 'export default { schema: find() };' }, 'is computed'],
    [{ 'prisma.config.ts': "export default { schema: '../db' };" }, 'outside the app'],
    [{ 'prisma/schema.prisma': 'model Post {\n id\n}' }, 'prisma/schema.prisma cannot be read. Line 2'],
    [{ 'prisma/schema.prisma': GENERATOR + datasource('mongodb') + POST }, 'the provider is "mongodb"'],
    [{ 'prisma/schema.prisma': datasource('mysql') + POST }, 'has no generator'],
    [{ 'prisma/schema.prisma': whole.replace('Post', 'Dog') }, 'There is no Prisma model "posts". The app has Dog.'],
    [{ 'prisma/schema.prisma': whole.replace('@id', '') }, 'Post has no primary key'],
  ])('is refused in %j', async (files, message) => {
    await expect(resource({ ...without(), ...files })).rejects.toThrow(message);
  });

  it('may name its models as the database does', async () => {
    const { files } = await resource(prismaApp(POST.replace('Post', 'blog_posts')), 'blog-post');
    expect(files['src/blog-post/blog-post.controller.ts']).toMatch(
      /BlogPostDto, \{ path: 'blog-posts'[^]*prisma.blog_posts/,
    );
  });

  it.each([
    ['provider = "prisma-client-js"', "'@prisma/client'"],
    ['provider = "prisma-client-js"\noutput = "../generated/db"', "'../../generated/db/index.js'"],
    ['provider = "prisma-client"\noutput = "../src/db"', "'../db/client.js'"],
  ])('says with %j where the client is', async (settings, from) => {
    const schema = `generator c {\n${settings}\n}\n${datasource('postgresql')}${POST}`;
    const { files } = await resource(prismaApp('', { 'prisma/schema.prisma': schema }));
    expect(files['src/prisma/prisma.service.ts']).toContain(`import { PrismaClient } from ${from};`);
  });
});

describe('the resource', () => {
  it('adds a service and its module to an app that has none, and nothing of TypeORM', async () => {
    const { created, files, log } = await resource(prismaApp());
    expect(created).toEqual([
      'src/posts/post.dto.ts',
      'src/posts/posts.controller.spec.ts',
      CONTROLLER,
      MODULE,
      'src/prisma/prisma.module.ts',
      'src/prisma/prisma.service.ts',
    ]);
    expect(files[MODULE]).toContain('imports: [PrismaModule]');
    expect(files['src/app.module.ts']).toContain('imports: [ApivalkModule.forRoot({ prepare: true }), PostsModule]');
    expect(Object.values(files).join()).not.toMatch(/typeorm|sql\.?js/i);
    expect(log).toContain('npx prisma generate');
  });

  it.each<[string, Files, string, string]>([
    ['postgresql', {}, '@prisma/adapter-pg', 'new PrismaPg('],
    ['mysql', {}, '@prisma/adapter-mariadb', 'new PrismaMariaDb('],
    [
      'sqlite',
      { '@prisma/adapter-better-sqlite3': '^7.10' },
      '@prisma/adapter-better-sqlite3',
      'new PrismaBetterSqlite3(',
    ],
    ['sqlite', {}, '@prisma/adapter-libsql', 'new PrismaLibSql('],
  ])('gives the service an adapter for %s in an app with %j', async (provider, packages, name, call) => {
    const { files, manifest } = await resource(prismaApp(POST, {}, provider, packages));
    expect(files['src/prisma/prisma.service.ts']).toContain(call);
    expect(Object.entries(manifest.dependencies).filter(([key]) => key.includes('adapter'))).toEqual([[name, '^7.10']]);
  });

  it("reads the config's variable, from .env too", async () => {
    const config = "export default { datasource: { url: env('BLOG_URL') } };";
    const { files } = await resource(prismaApp(POST, { 'prisma.config.ts': config, '.env': '' }));
    expect(files['src/prisma/prisma.service.ts']).toMatch(/^import 'dotenv\/config';[^]*process.env\['BLOG_URL'\]/);
  });

  const dbModule = (metadata: string, decorator = '') => `${decorator} @Module(${metadata}) export class DbModule {}`;
  const EXPORTING = '{ providers: [PrismaService], exports: [PrismaService] }';
  const withModule = (module: string, imported = 'DbModule') =>
    prismaApp(POST, {
      'src/db/prisma.service.ts': SERVICE,
      'src/db/db.module.ts': module,
      'src/app.module.ts': appModule(`{ imports: [${imported}] }`),
    });

  it("imports the module of the app's own service", async () => {
    const { files, created } = await resource(withModule(dbModule(EXPORTING)));
    expect(files[CONTROLLER]).toContain("import { PrismaService } from '../db/prisma.service.js';");
    expect(files[MODULE]).toContain('imports: [DbModule]');
    expect(created).toHaveLength(4);
  });

  it('imports a global module only if nothing else does', async () => {
    const module = dbModule(EXPORTING, '@Global()');
    expect((await resource(withModule(module))).files[MODULE]).not.toContain('DbModule');
    expect((await resource(withModule(module, ''))).files[MODULE]).toContain('imports: [DbModule]');
  });

  it('exports the service from a module that only provides it', async () => {
    const { files } = await resource(withModule(dbModule('{ providers: [PrismaService] }')));
    expect(files['src/db/db.module.ts']).toContain('exports: [PrismaService]');
  });

  it('does not import a module that needs options, and says so', async () => {
    const module = `@Module({}) export class DbModule { static forRoot() { return ${EXPORTING}; } }`;
    const { files, log } = await resource(withModule(module, 'DbModule.forRoot()'));
    expect(files[MODULE]).not.toContain('DbModule');
    expect(log).toContain('Make DbModule global');
  });

  it('gives one module to a service that only the root module lists', async () => {
    const app = { 'src/prisma.service.ts': SERVICE, 'src/app.module.ts': appModule('{ providers: [PrismaService] }') };
    const first = await resource(prismaApp(POST + POST.replace('Post', 'Tag'), app));
    expect(first.log).toContain('AppModule provides a PrismaService of its own');
    const { files, created } = await resource(first.files, 'tags');
    expect(files['src/tags/tags.module.ts']).toContain("import { PrismaModule } from '../prisma.module.js';");
    expect(created).toHaveLength(4);
  });

  it.each([
    'export abstract class Base extends PrismaClient {} export class Db extends Base {}',
    'const Base = extended(PrismaClient); @Injectable() export class Db extends Base {}',
    "import { PrismaClient as Base } from './client'; export class Db extends Base {}",
  ])('finds the service in %s', async (code) => {
    const { files } = await resource(prismaApp(POST, { 'src/db/db.ts': code }));
    expect(files[CONTROLLER]).toContain('constructor(prisma: Db)');
  });

  it("warns that reads pass by the app's extensions", async () => {
    const service = SERVICE.replace('{}', '{ scoped = this.$extends(tenants); }');
    const { log } = await resource(prismaApp(POST, { 'src/db/db.ts': service }));
    expect(log).toContain('src/db/db.ts extends a client');
  });

  it('uses the service of nestjs-prisma', async () => {
    const { files } = await resource(prismaApp(POST, {}, 'postgresql', { 'nestjs-prisma': '^0.27' }));
    expect(files[CONTROLLER]).toContain("import { PrismaService } from 'nestjs-prisma';");
    expect(files[MODULE]).toContain("import { PrismaModule } from 'nestjs-prisma';");
  });

  it('takes the one of two services that the app injects, and else names both', async () => {
    const app = prismaApp(POST, { 'src/db/a.ts': SERVICE, 'src/db/b.ts': SERVICE.replace('PrismaService', 'Replica') });
    await expect(resource(app)).rejects.toThrow('more than one Prisma client: PrismaService and Replica');
    const { files } = await resource({ ...app, 'src/c.ts': 'class C { constructor(db: Replica) {} }' });
    expect(files[CONTROLLER]).toContain('constructor(prisma: Replica)');
  });

  it('has no create where a row needs a field that the DTO lacks', async () => {
    const { files, log } = await resource(prismaApp(POST.replace('title', 'password')));
    expect(files[CONTROLLER]).toContain("operations: ['list', 'view', 'update', 'delete']");
    expect(log).toContain('a new row needs password');
  });

  it('only reads a view', async () => {
    const { files } = await resource(prismaApp('view Post {\n id Int @unique\n}'));
    expect(files[CONTROLLER]).toContain("operations: ['list', 'view']");
  });

  it.each([
    ['deletedAt DateTime?', 'deletedAt DateTime?', "'deletedAt'"],
    ['', 'deletedAt DateTime?', "{ Tag: 'deletedAt' }"],
    ['deletedAt DateTime?', 'deleted_at DateTime?', "{ Post: 'deletedAt', Tag: 'deleted_at' }"],
  ])('hides deleted rows for %j and a related %j', async (own, related, option) => {
    const models = `model Post {\n id Int @id\n tags Tag[]\n ${own}\n}\nmodel Tag {\n id Int @id\n posts Post[]\n ${related}\n}`;
    const { files } = await resource(prismaApp(models));
    expect(files[CONTROLLER]).toContain(`fromPrisma(prisma.post, { softDelete: ${option} })`);
  });

  it('serves a model with Prisma and any other name with TypeORM, in an app that has both', async () => {
    const app = prismaApp(POST, {}, 'postgresql', { typeorm: '^1' });
    expect((await resource(app)).files[CONTROLLER]).toContain('fromPrisma');
    expect((await resource(app, 'dogs')).files['src/dogs/dogs.controller.ts']).toContain('fromTypeOrm');
  });
});
