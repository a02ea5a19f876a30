import ts from 'typescript';
import type { Property } from '../dto/property';
import { GeneratorError } from '../generator-error';
import { singularClassName } from '../names';
import { findClient, type Client } from '../orm/find-client';
import type { Model, Orm } from '../orm/orm';
import { calleeOf, entriesOf } from '../source/evaluate';
import { findAll } from '../source/parse';
import type { App } from '../workspace/app';
import { findRelations } from './find-relations';
import { findTables, type Table } from './find-tables';
import { tableFields } from './table-fields';

/** The type of a database, by its driver's folder in `drizzle-orm`. */
const databaseTypes: Record<string, string> = {
  'node-postgres': 'NodePgDatabase',
  'postgres-js': 'PostgresJsDatabase',
  'neon-serverless': 'NeonDatabase',
  pglite: 'PgliteDatabase',
  mysql2: 'MySql2Database',
  'better-sqlite3': 'BetterSQLite3Database',
  libsql: 'LibSQLDatabase',
  'sql-js': 'SQLJsDatabase',
};

/** The app's Drizzle tables, or nothing if it does not use Drizzle. */
export function drizzleOf(app: App): Orm | undefined {
  if (!app.manifest.has('drizzle-orm')) return undefined;
  const tables = findTables(app);
  const relations = findRelations(app, tables);
  const isRelational = knowsRelations(app);
  const relationsOf = (table: Table) => relations.filter((relation) => relation.table === table);
  const stemOf = ({ name }: Table) => singularClassName(name.replace(/(?<=.)_?(Table|_table)$/, ''));

  const models: Model[] = tables.map((table) => ({
    name: table.name,
    stem: stemOf(table),
    table: table.table,
    path: table.path,
    isView: false,
    properties: () => [
      ...tableFields(app, table),
      ...relationsOf(table).map(({ name, target, cardinality }): Property =>
        isRelational
          ? { kind: 'relation', path: [name], stem: stemOf(target), cardinality }
          : { kind: 'left-out', path: [name], reason: 'drizzle() is not given the schema or the relations' },
      ),
    ],
    related: () => (isRelational ? relationsOf(table).map(({ target }) => models[tables.indexOf(target)]!) : []),
    sourceArguments: (client) => ({ text: `${client}, ${table.name}`, imports: { [table.name]: table.path } }),
  }));
  return {
    noun: 'Drizzle table',
    source: { name: 'fromDrizzle', from: 'nestjs-apivalk/drizzle' },
    models,
    hint: 'No file in the source folder, drizzle/, db/ or database/ exports one.',
    client: () => clientOf(app),
  };
}

/** A source finds relations through the database. One that a package makes is taken to have them. */
function knowsRelations(app: App): boolean {
  const calls = app
    .sourcesWith('drizzle')
    .flatMap((file) => findAll(file, ts.isCallExpression))
    .filter((call) => calleeOf(call) === 'drizzle');
  const hasThem = (option: ts.Expression, index: number) => {
    const { values, unread } = entriesOf(app, option);
    return values.has('schema') || values.has('relations') || (unread.length > 0 && (index > 0 || values.size > 0));
  };
  return calls.length === 0 || calls.some((call) => call.arguments.some(hasThem));
}

function clientOf(app: App): Client {
  const known = Object.entries(databaseTypes).find(([driver]) => app.sourcesWith(`drizzle-orm/${driver}`).length > 0);
  const type = known
    ? { text: known[1], imports: { [known[1]]: `drizzle-orm/${known[0]}` } }
    : { text: 'Parameters<typeof fromDrizzle>[0]', imports: {} };
  const types = new RegExp(`^(${Object.values(databaseTypes).join('|')}|(Pg|MySql|BaseSQLite|NeonHttp)Database)$`);
  const client = findClient(app, { noun: 'Drizzle database', parameter: 'db', maker: 'drizzle', types, type });
  if (client) return client;
  throw new GeneratorError(
    'Nothing shows how the app injects its Drizzle database. Provide it in a module that exports it, as in ' +
      "{ provide: 'DB', useFactory: () => drizzle(url, { schema }) }, and run this generator again.",
  );
}
