import { baseOf, type Internals } from '../../platform/prisma/client';
import { settingsOf, type Settings } from '../../platform/prisma/settings';
import type { DialectName } from '../../query/conditions/sql';
import { DeclarationError } from '../../query/errors/errors';
import { Memo } from '../sql/memo';
import { parseSchema, textOf, type PrismaSchema } from './parse-schema';
import { prismaModels, type PrismaModel } from './prisma-models';
import type { PrismaOptions } from './prisma-options';

/** What sources know of a client's database. */
export interface ClientSchema {
  readonly dialect: DialectName;
  readonly models: ReadonlyMap<string, PrismaModel>;
  /** False under `relationMode = "prisma"`. */
  readonly hasForeignKeys: boolean;
  readonly settings: Settings;
}

const dialects = new Map<unknown, DialectName>(
  Object.entries({ postgresql: 'postgres', postgres: 'postgres', mysql: 'mysql', sqlite: 'sqlite' } as const),
);

const schemas = new Memo<ClientSchema>(1000);

export function clientSchema(client: Internals, options: PrismaOptions): ClientSchema {
  const [base, path] = [baseOf(client), [options.schema, options.databaseSchema]];
  return schemas.get(base, path) ?? schemas.set(base, path, read(settingsOf(client), options));
}

function read(settings: Settings, options: PrismaOptions): ClientSchema {
  if (settings.hasOtherEngine) {
    const fix =
      'Construct the client with a driver adapter, and on Prisma 6 set engineType = "client" in its generator';
    throw new DeclarationError('fromPrisma', 'it works neither with the Rust engine nor with Accelerate', fix);
  }
  const schema = parse(options.schema ?? settings.schemaText);
  const { provider, relationMode } = schema.datasource?.settings ?? {};
  const dialect = dialects.get(textOf(provider));
  if (!dialect) {
    const problem = provider ? `the provider "${textOf(provider)}" is not supported` : 'the schema has no datasource';
    const fix = provider ? 'Use postgresql, mysql or sqlite' : 'Give the schema option the text of all its files';
    throw new DeclarationError('fromPrisma', problem, fix);
  }

  // Prisma names the schema in each statement, whatever the search path is.
  const databaseSchema = dialect === 'postgres' ? (options.databaseSchema ?? settings.databaseSchema) : undefined;
  if (dialect === 'postgres' && databaseSchema === undefined) {
    const problem = "the client's adapter does not tell which PostgreSQL schema it uses";
    throw new DeclarationError('fromPrisma', problem, "Pass it as an option: { databaseSchema: 'public' }");
  }
  const models = prismaModels(schema, dialect, databaseSchema);
  return { dialect, models, hasForeignKeys: textOf(relationMode) !== 'prisma', settings };
}

function parse(text: string | undefined): PrismaSchema {
  if (text === undefined) {
    const problem = 'the installed @prisma/client does not keep the text of its schema where earlier versions did';
    const fix = "Pass it as an option: { schema: readFileSync('prisma/schema.prisma', 'utf8') }";
    throw new DeclarationError('fromPrisma', problem, fix);
  }
  try {
    return parseSchema(text);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    const fix = 'The schema option takes the text, not a path. If Prisma accepts this text, update nestjs-apivalk';
    throw new DeclarationError('fromPrisma', `it cannot read the schema. ${error.message}`, fix);
  }
}
