import { fromArray } from 'nestjs-apivalk';
import { fromSql } from 'nestjs-apivalk/sql';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { EntitySchema, type DataSource } from 'typeorm';
import type { Engine } from '../../../support/databases';
import type { LayerClient } from '../../../support/layers/layer';
import { sharedDatabases } from '../../../support/layers/layers';
import type { Kind } from '../library/sources';

export type Table = 'board' | 'card' | 'label';

/** Boards have cards, and cards have labels through `link`. A `slug` is unique only within a tenant. */
export type Tables = Record<Table | 'link', any[]>;

const columns = {
  pk: { type: 'int', primary: true },
  slug: { type: 'varchar', length: 20 },
  tenant: { type: 'varchar', length: 20 },
  level: { type: 'int', default: 0 },
  name: { type: 'text' },
  secret: { type: 'varchar', default: '' },
  gone: { type: Date, nullable: true, deleteDate: true },
};

const joinTable = { name: 'link', joinColumn: { name: 'cardPk' }, inverseJoinColumn: { name: 'labelPk' } };
const schemas: any[] = [
  { name: 'board', columns, relations: { cards: { type: 'one-to-many', target: 'card', inverseSide: 'board' } } },
  {
    name: 'card',
    columns: { ...columns, boardPk: { type: 'int', nullable: true } },
    relations: {
      board: { type: 'many-to-one', target: 'board', inverseSide: 'cards', joinColumn: { name: 'boardPk' } },
      labels: { type: 'many-to-many', target: 'label', inverseSide: 'cards', joinTable },
    },
  },
  { name: 'label', columns, relations: { cards: { type: 'many-to-many', target: 'card', inverseSide: 'labels' } } },
];

const mapping = (table: Table, relations: object) => ({ table, softDelete: 'gone', relations });
const link = (own: string, other: string) => ({ on: { pk: own }, through: { table: 'link', on: { [other]: 'pk' } } });
const mappings: any = {
  board: mapping('board', { cards: { table: () => mappings.card, on: { pk: 'boardPk' } } }),
  card: mapping('card', {
    board: { table: () => mappings.board, on: { boardPk: 'pk' }, owning: true },
    labels: { table: () => mappings.label, ...link('cardPk', 'labelPk') },
  }),
  label: mapping('label', { cards: { table: () => mappings.card, ...link('labelPk', 'cardPk') } }),
};

const { connect, sent } = sharedDatabases(() => ({ entities: schemas.map((schema) => new EntitySchema(schema)) }));

/** One kind of source over the three tables. */
export function useBoards(kind: Kind, engine: Engine | 'memory') {
  const arrays: Tables = { board: [], card: [], label: [], link: [] };
  const arrayOptions: any = Object.fromEntries(
    Object.keys(mappings).map((table) => [table, { rows: arrays[table], softDelete: 'gone', relations: {} }]),
  );
  arrayOptions.board.relations.cards = { ...arrayOptions.card, on: { pk: 'boardPk' } };
  arrayOptions.card.relations.board = { ...arrayOptions.board, on: { boardPk: 'pk' } };
  arrayOptions.card.relations.labels = { ...arrayOptions.label, on: {} };
  arrayOptions.label.relations.cards = { ...arrayOptions.card, on: {} };
  let dataSource: DataSource;
  let client: LayerClient | undefined;

  beforeAll(async () => {
    if (engine !== 'memory') ({ dataSource, client } = await connect(kind, engine));
  });

  async function fill(given: Partial<Tables>) {
    const whole = (row) => ({ slug: `s${row.pk}`, tenant: 'acme', level: 0, name: '', secret: '', gone: null, ...row });
    const tables: Tables = { board: [], card: [], label: [], link: given.link ?? [] };
    for (const table of ['board', 'card', 'label']) tables[table] = (given[table] ?? []).map(whole);
    if (engine === 'memory') return fillArrays(arrays, tables);
    for (const table of ['link', 'card', 'board', 'label']) await dataSource.query(`DELETE FROM ${table}`);
    for (const table of ['board', 'card', 'label', 'link']) {
      for (let at = 0; at < tables[table].length; at += 500)
        await dataSource
          .createQueryBuilder()
          .insert()
          .into(table)
          .values(tables[table].slice(at, at + 500))
          .updateEntity(false)
          .execute();
    }
  }

  /** The stored rows, without their relations. */
  async function stored(table: Table): Promise<any[]> {
    const rows = engine === 'memory' ? arrays[table] : await dataSource.query(`SELECT * FROM ${table}`);
    return rows
      .map(({ board, cards, labels, gone, ...row }) => ({ ...row, gone: Boolean(gone) }))
      .sort((a, b) => a.pk - b.pk);
  }

  function source(table: Table): any {
    if (kind === 'array') return fromArray(arrays[table], arrayOptions[table]);
    if (client) return client.source(table);
    if (kind === 'repository') return fromTypeOrm(dataSource.getRepository(table));
    if (kind === 'builder') return fromTypeOrm(dataSource.getRepository(table).createQueryBuilder('own'));
    return fromSql({
      ...mappings[table],
      dialect: engine,
      database: dataSource,
      execute: (sql, values) => dataSource.query(sql, values),
      transaction: (work) => dataSource.transaction((manager) => work((sql, values) => manager.query(sql, values))),
    });
  }

  return { fill, stored, source, sent, dataSource: () => dataSource };
}

function fillArrays(arrays: Tables, tables: Tables): void {
  for (const table of ['board', 'card', 'label']) arrays[table].splice(0, Infinity, ...tables[table]);
  const isLinked = (card, label) =>
    tables.link.some(({ cardPk, labelPk }) => cardPk === card.pk && labelPk === label.pk);
  for (const board of arrays.board) board.cards = arrays.card.filter(({ boardPk }) => boardPk === board.pk);
  for (const label of arrays.label) label.cards = arrays.card.filter((card) => isLinked(card, label));
  for (const card of arrays.card) {
    card.board = arrays.board.find(({ pk }) => pk === card.boardPk) ?? null;
    card.labels = arrays.label.filter((label) => isLinked(card, label));
  }
}
