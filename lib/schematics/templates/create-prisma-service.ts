import type { App } from '../workspace/app';

interface Parts {
  /** The datasource's. */
  readonly provider: string;
  /** Where `PrismaClient` is imported from. */
  readonly client: string;
  /** The environment variable that has the URL. */
  readonly variable: string;
}

interface Adapter {
  readonly name: string;
  readonly from: string;
  readonly args: string;
}

const pg = {
  name: 'PrismaPg',
  from: '@prisma/adapter-pg',
  args: "{ connectionString: url }, { schema: new URL(url).searchParams.get('schema') ?? undefined }",
};

/** The first of each provider is the one to add. */
const adapters: Record<string, readonly Adapter[]> = {
  postgresql: [pg, { name: 'PrismaNeon', from: '@prisma/adapter-neon', args: '{ connectionString: url }' }],
  postgres: [pg],
  mysql: [{ name: 'PrismaMariaDb', from: '@prisma/adapter-mariadb', args: 'url' }],
  // The Nest CLI installs without running scripts, so better-sqlite3 would not be compiled.
  sqlite: [
    { name: 'PrismaLibSql', from: '@prisma/adapter-libsql', args: '{ url }' },
    { name: 'PrismaBetterSqlite3', from: '@prisma/adapter-better-sqlite3', args: '{ url }' },
  ],
};

/** Writes a `PrismaService` with the datasource's driver adapter, and adds the packages that it needs. */
export function createPrismaService(app: App, { provider, client, variable }: Parts): void {
  const { manifest } = app;
  const adapter = adapters[provider]!.find(({ from }) => manifest.has(from)) ?? adapters[provider]![0]!;
  const range = manifest.rangeOf('@prisma/client') ?? manifest.rangeOf('prisma')!;
  // An adapter may lack the client's patch release.
  const minor = /\d+\.\d+/.exec(range)?.[0];
  manifest.add('dependencies', { '@prisma/client': range, [adapter.from]: minor ? `^${minor}` : range });
  // Prisma 7 renamed the SQLite adapters.
  const name = /^\D*6\./.test(range) ? adapter.name.replace('Sql', 'SQL') : adapter.name;
  // Prisma's client does not read .env.
  const loadsEnv = app.read('/.env') !== undefined && !app.configures('ConfigModule');
  if (loadsEnv) manifest.add('dependencies', { dotenv: '^17' });

  app.create(
    `${app.appFolder()}/prisma/prisma.service.ts`,
    { Injectable: '@nestjs/common', [name]: adapter.from, PrismaClient: client },
    `@Injectable()
export class PrismaService extends PrismaClient implements OnModuleDestroy {
  constructor() {
    const url = process.env['${variable}'];
    if (!url) throw new Error('Set ${variable} to the URL of the database.');
    super({ adapter: new ${name}(${adapter.args}) });
  }

  async onModuleDestroy() {
    await this.$disconnect();
  }
}
`,
    [...(loadsEnv ? ["import 'dotenv/config';"] : []), "import type { OnModuleDestroy } from '@nestjs/common';"],
  );
}
