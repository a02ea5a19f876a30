import { entitySchema } from '../../sources/drizzle/entity-schema';
import { loadDrizzle, type Drizzle, type Version } from '../../sources/drizzle/versions';
import type { Database } from '../databases';
import type { Layer, LayerOptions } from './layer';

type Connect = (drizzle: Drizzle, database: Database, options: LayerOptions) => [entry: string, client: any];

function layer(name: string, engines: Layer['engines'], connect: Connect): Layer {
  return {
    name,
    engines,
    async open(database, options) {
      const drizzle = loadDrizzle((process.env.DRIZZLE_VERSION ?? '0.45') as Version);
      const { tables, config, optionsOf } = entitySchema(drizzle, database.dataSource, options.engine);
      const [entry, client] = connect(drizzle, database, options);
      const all = { ...config, logger: { logQuery: (sql: string) => options.onStatement(sql) } };
      const { drizzle: open } = drizzle.entry(entry);
      const db = entry === 'sql-js' ? open(client, all) : open({ client, ...all });
      return {
        source: (entity) => drizzle.fromDrizzle(db, tables[entity], optionsOf(entity)),
        close: async () => client.end?.(),
      };
    },
  };
}

const usualDrivers: Connect = (_, { url, dataSource }, { engine, timeZone }) => {
  if (engine === 'sqlite') return ['sql-js', (dataSource.driver as any).databaseConnection];
  if (engine === 'mariadb') return ['mysql2', jest.requireActual<any>('mysql2/promise').createPool(url)];
  const { Pool } = jest.requireActual<any>('pg');
  const pool = new Pool({ connectionString: url, options: timeZone && `-c timezone=${timeZone}` });
  // The database may be dropped before a connection has closed.
  return ['node-postgres', pool.on('error', () => {})];
};

const postgresJs: Connect = (drizzle, { url }, { timeZone = 'UTC' }) => [
  'postgres-js',
  drizzle.driver('postgres')(url, { connection: { TimeZone: timeZone } }),
];

/** `DRIZZLE_VERSION=1.0` chooses the other version. postgres.js runs only where `SOURCES` names it. */
export const drizzleLayers = [
  layer('drizzle', ['sqlite', 'postgres', 'mariadb'], usualDrivers),
  layer('drizzle-postgres.js', process.env.SOURCES ? ['postgres'] : [], postgresJs),
];
