import { attributeOf, mappedName, textOf } from '../../sources/prisma/parse-schema';
import { GeneratorError } from '../generator-error';
import { singularClassName } from '../names';
import { findClient, type Client } from '../orm/find-client';
import type { Model, Orm } from '../orm/orm';
import { callsOf } from '../source/parse';
import { createPrismaService } from '../templates/create-prisma-service';
import type { App } from '../workspace/app';
import { findSchema, prismaConfigOf, type SchemaFile } from './find-schema';
import { generatedClientOf } from './generated-client';
import { modelProperties } from './model-properties';

const PROVIDERS = ['postgresql', 'postgres', 'mysql', 'sqlite'];

/** The app's Prisma models, or nothing if it does not use Prisma. */
export function prismaOf(app: App): Orm | undefined {
  if (!app.manifest.has('@prisma/client') && !app.manifest.has('prisma')) return undefined;
  const files = findSchema(app);
  const datasource = files.find((file) => file.datasource)?.datasource;
  const schema = {
    provider: textOf(datasource?.settings['provider']) ?? '',
    models: files.flatMap((file) => file.models).filter((model) => !attributeOf(model, 'ignore')),
    enums: files.flatMap((file) => file.enums),
    enumsPath: () => generatedClientOf(app, files).enums,
  };

  const models: Model[] = schema.models.map((model) => ({
    name: model.name,
    stem: singularClassName(model.name),
    table: mappedName(model),
    isView: model.view,
    properties: () => modelProperties(schema, model),
    related: () =>
      models.filter(({ name }) => model.fields.some((field) => field.type === name && !attributeOf(field, 'ignore'))),
    sourceArguments: (client) => ({
      text: `${client}.${model.name.replace(/^./, (letter) => letter.toLowerCase())}`,
      imports: {},
    }),
  }));
  return {
    noun: 'Prisma model',
    source: { name: 'fromPrisma', from: 'nestjs-apivalk/prisma' },
    models,
    ...(files.length === 0 && {
      hint: 'No schema is in prisma/, and neither prisma.config.ts nor package.json names one.',
    }),
    client: () => clientOf(app, files, schema.provider, urlVariableOf(app, files)),
  };
}

function clientOf(app: App, files: readonly SchemaFile[], provider: string, variable: string): Client {
  if (!PROVIDERS.includes(provider))
    throw new GeneratorError(`fromPrisma works on PostgreSQL, MySQL and SQLite, but the provider is "${provider}".`);
  const generated = generatedClientOf(app, files);
  if (generated.isMissing) app.logger.warn('Run "npx prisma generate" before you build the app.');
  if (/^\D*6\./.test(app.manifest.rangeOf('@prisma/client') ?? '') && generated.engineType !== 'client')
    app.logger.warn('On Prisma 6, give the generator engineType = "client", and the client a driver adapter.');

  const extending = app.sourcesWith('$extends').find((file) => callsOf(file, /\.\$extends$/).length > 0);
  if (extending)
    app.logger.warn(
      `${extending.fileName.slice(1)} extends a client, but a resource's reads pass by extensions. ` +
        'If one filters or hides anything, restate that in the DTO or in a row scope.',
    );

  const type = { text: 'PrismaClient', imports: { PrismaClient: generated.client } };
  const signs = { noun: 'Prisma client', parameter: 'prisma', maker: 'PrismaClient', types: /^PrismaClient$/, type };
  const own = findClient(app, signs);
  if (own) return own;
  if (app.manifest.has('nestjs-prisma')) {
    const injected = { token: 'PrismaService', provider: undefined };
    return {
      parameter: 'prisma: PrismaService',
      expression: 'prisma',
      imports: { PrismaService: 'nestjs-prisma' },
      injected,
    };
  }
  createPrismaService(app, { provider, client: generated.client, variable });
  return findClient(app, signs)!;
}

/** The environment variable that has the database's URL. */
function urlVariableOf(app: App, files: readonly SchemaFile[]): string {
  const url = files.find((file) => file.datasource)?.datasource?.settings['url'];
  if (url?.kind === 'call') return textOf(url.args[0]?.value) ?? 'DATABASE_URL';
  return /\burl:[^,}]*?\benv\W+(\w+)/.exec(prismaConfigOf(app)?.text ?? '')?.[1] ?? 'DATABASE_URL';
}
