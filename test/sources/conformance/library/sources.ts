import { fromArray, ListQuery, type Source } from 'nestjs-apivalk';
import { fromSql } from 'nestjs-apivalk/sql';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import type { DataSource } from 'typeorm';
import type { Engine } from '../../../support/databases';
import type { LayerClient } from '../../../support/layers/layer';
import { sharedDatabases, sourcesOnEngines, withArray } from '../../../support/layers/layers';
import { BookDto } from './dtos';
import { entitiesFor, mappings } from './entities';
import { linked, type Rows } from './rows';

/** `array`, `sql`, `repository`, `builder`, or a layer's name. */
export type Kind = string;

export const sqlSources = sourcesOnEngines(['sql', 'repository', 'builder']);
export const everySource = withArray(sqlSources);

// No answer may depend on the session's time zone. This one's offset has minutes, and once had seconds.
const { connect, sent } = sharedDatabases((engine) => ({ entities: entitiesFor(engine) }), 'Asia/Kolkata');

/** One kind of source over the library's tables, filled with some rows for the enclosing `describe`. */
export function useLibrary(kind: Kind, engine: Engine | 'memory', initial: Rows) {
  let objects: Record<string, any[]>;
  let dataSource: DataSource;
  let client: LayerClient | undefined;

  async function fill(rows: Rows) {
    objects = linked(rows);
    if (engine === 'memory') return;
    ({ dataSource, client } = await connect(kind, engine));
    await replaceRows(dataSource, engine, rows);
  }

  function source(table = 'book'): Source<any> {
    if (kind === 'array') return fromArray(objects[table]!);
    if (client) return client.source(table);
    if (kind === 'repository') return fromTypeOrm(dataSource.getRepository(table));
    if (kind === 'builder') return fromTypeOrm(dataSource.getRepository(table).createQueryBuilder('own'));
    const transaction = (work) =>
      dataSource.transaction((manager) => work((sql, values) => manager.query(sql, values)));
    return fromSql({
      ...mappings[table],
      dialect: engine,
      execute: (sql, values) => dataSource.query(sql, values),
      transaction,
    });
  }

  const list = async (url: string, dto: any = BookDto, table = 'book', options?: object) =>
    source(table).list<any>(ListQuery.parse(dto, url, options));
  const ids = async (...request: Parameters<typeof list>) => (await list(...request)).data.map((row) => row.id);

  beforeAll(() => fill(initial));
  return { fill, source, list, ids, sent, dataSource: () => dataSource };
}

// Plain SQL, since TypeORM would drop the microseconds.
async function replaceRows(dataSource: DataSource, engine: Engine, rows: Rows): Promise<void> {
  const quote = (name: string) =>
    dataSource.driver.escape({ publishedOn: 'published_on', addedAt: 'added_at' }[name] ?? name);
  const stored = (name: string, value: any) => {
    if (value === null || Buffer.isBuffer(value) || (name === 'labels' && engine === 'postgres')) return value;
    if (name === 'addedAt' && engine !== 'postgres') return value.replace('T', ' ').replace('Z', '');
    return typeof value === 'object' ? JSON.stringify(value) : typeof value === 'boolean' ? Number(value) : value;
  };

  const tables = ['author', 'book', 'tag', 'tagging', 'review', 'reply'] as const;
  for (const table of tables.toReversed()) await dataSource.query(`DELETE FROM ${table}`);
  for (const table of tables) {
    if (rows[table].length === 0) continue;
    const names = Object.keys(rows[table][0]);
    const values: unknown[] = [];
    const bind = (value: unknown) => (values.push(value), engine === 'postgres' ? `$${values.length}` : '?');
    const tuples = rows[table].map((row) => `(${names.map((name) => bind(stored(name, row[name]))).join(', ')})`);
    await dataSource.query(`INSERT INTO ${table} (${names.map(quote).join(', ')}) VALUES ${tuples.join(', ')}`, values);
  }
}

/** The pages of a cursor walk from the start, or backwards from the end. */
export async function walk(source: Source, query: ListQuery<any>, limit: number, backwards = false): Promise<any[][]> {
  let page = await source.list(query.paginate({ cursor: undefined, limit }));
  if (backwards)
    page = await source.list(query.paginate({ cursor: /cursor=([^&]*)/.exec(page.links.last!)![1], limit }));
  const pages = [[...page.data]];
  for (let cursor; (cursor = backwards ? page.previousCursor : page.nextCursor); pages.push([...page.data])) {
    if (pages.length > 200) throw new Error('The walk does not end');
    page = await source.list(query.paginate({ cursor, limit }));
  }
  return pages;
}
