import { createDatabase, engines, type Database, type Engine } from '../databases';
import { drizzleLayers } from './drizzle';
import type { Layer, LayerClient } from './layer';
import { prismaLayer } from './prisma';

const layers: Layer[] = [...drizzleLayers, prismaLayer];

/** `SOURCES=array,drizzle` and `ENGINES=sqlite` narrow a run. */
const isAsked = (variable: string, name: string) => process.env[variable]?.split(',').includes(name) ?? true;

/** Some kinds of source and every layer, on each engine that they have here. */
export function sourcesOnEngines(kinds: readonly string[]): [string, Engine][] {
  return engines
    .filter((engine) => isAsked('ENGINES', engine))
    .flatMap((engine) =>
      [...kinds, ...layers.filter((layer) => layer.engines.includes(engine)).map(({ name }) => name)]
        .filter((kind) => isAsked('SOURCES', kind))
        .map((kind): [string, Engine] => [kind, engine]),
    );
}

export function withArray(sources: [string, Engine][]): [string, Engine | 'memory'][] {
  return isAsked('SOURCES', 'array') ? [['array', 'memory'], ...sources] : sources;
}

/**
 * One database on each engine for a whole test file, with the layers that are opened on it.
 *
 * @param optionsFor TypeORM's options.
 * @param timeZone that of PostgreSQL's sessions.
 */
export function sharedDatabases(optionsFor: (engine: Engine) => object, timeZone?: string) {
  const databases = new Map<Engine, Promise<Database>>();
  const clients = new Map<string, Promise<LayerClient>>();
  const statements: string[] = [];
  const onStatement = (sql: string) => void statements.push(sql);
  const logger = { logQuery: onStatement, logQueryError() {}, logQuerySlow() {}, logSchemaBuild() {}, log() {} };

  afterAll(async () => {
    await Promise.allSettled([...clients.values()].map(async (client) => (await client).close()));
    await Promise.all([...databases.values()].map(async (database) => (await database).drop()));
  });

  /** The client is there if the kind is a layer. */
  async function connect(kind: string, engine: Engine) {
    const zone = engine === 'postgres' && timeZone && { extra: { options: `-c timezone=${timeZone}` } };
    if (!databases.has(engine))
      databases.set(engine, createDatabase(engine, { logger, ...zone, ...optionsFor(engine) }));
    const database = await databases.get(engine)!;
    const [layer, key] = [layers.find(({ name }) => name === kind), `${kind} ${engine}`];
    if (layer && !clients.has(key)) clients.set(key, layer.open(database, { engine, onStatement, timeZone }));
    return { dataSource: database.dataSource, client: await clients.get(key) };
  }

  /** The statements that some work sends. */
  async function sent(work: () => Promise<unknown>): Promise<string[]> {
    statements.length = 0;
    await work();
    return [...statements];
  }

  return { connect, sent };
}
