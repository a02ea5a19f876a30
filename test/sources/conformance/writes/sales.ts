import { Min } from 'class-validator';
import { ApiField, ApiRelation, fromArray, RowScope, type Related } from 'nestjs-apivalk';
import { fromSql } from 'nestjs-apivalk/sql';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { EntitySchema, type DataSource } from 'typeorm';
import type { Engine } from '../../../support/databases';
import type { LayerClient } from '../../../support/layers/layer';
import { sharedDatabases, sourcesOnEngines, withArray } from '../../../support/layers/layers';
import { times } from '../../../support/random';
import { as, type Kind } from '../shelter/sources';

@RowScope(() => ({ region: 'north' }))
class CustomerDto {
  @ApiField({ id: true, type: 'integer' }) id!: number;
  @ApiField({ hidden: true }) region!: string;
}

@RowScope(() => ({ region: 'north' }))
class ParcelDto {
  @ApiField({ id: true, type: 'integer' }) id!: number;
  @ApiField({ hidden: true }) region!: string;
}

// Its id is text, since an array or a bare table takes a numeric one to be generated.
class LineDto {
  @ApiField({ id: true }) id!: string;
  @ApiField({ type: 'integer' }) @Min(1) quantity!: number;
}

class TagDto {
  @ApiField({ id: true, type: 'integer', readOnly: true }) id!: number;
  @ApiField() name!: string;
  @ApiRelation(() => [SaleDto]) sales?: SaleDto[];
}

export class SaleDto {
  @ApiField({ id: true, type: 'integer', readOnly: false }) id!: number;
  @ApiField() code!: string;
  @ApiField({ type: 'integer' }) @Min(0) total!: number;
  @ApiRelation(() => CustomerDto, { write: 'link' }) customer?: Related<CustomerDto>;
  @ApiRelation(() => [ParcelDto], { write: 'link' }) parcels?: ParcelDto[];
  @ApiRelation(() => [TagDto], { write: 'link', by: 'name', create: true }) tags?: TagDto[];
  @ApiRelation(() => [LineDto], { write: 'nested' }) lines?: LineDto[];
}

export const [sales, tags] = [() => as(SaleDto), () => as(TagDto)];

type Table = 'customer' | 'sale' | 'line' | 'parcel' | 'tag';

export const sqlSources = sourcesOnEngines(['sql', 'repository']);
export const everySource = withArray(sqlSources);

const [id, int, text] = [{ type: 'int', primary: true }, { type: 'int' }, { type: 'varchar', length: 20 }];
const toOne = (target: string, inverseSide?: string) => ({
  type: 'many-to-one',
  target,
  inverseSide,
  joinColumn: { name: `${target}_id` },
});
const toMany = (target: string) => ({ type: 'one-to-many', target, inverseSide: 'sale' });
const joinTable = { name: 'sale_tag', joinColumn: { name: 'sale_id' }, inverseJoinColumn: { name: 'tag_id' } };
const schemas: any[] = [
  { name: 'customer', columns: { id, region: text } },
  {
    name: 'sale',
    columns: {
      id,
      code: { ...text, unique: true },
      total: int,
      customer_id: { ...int, nullable: true },
      gone: { type: Date, nullable: true, deleteDate: true },
    },
    relations: {
      customer: toOne('customer'),
      lines: toMany('line'),
      parcels: toMany('parcel'),
      tags: { type: 'many-to-many', target: 'tag', inverseSide: 'sales', joinTable },
    },
  },
  {
    name: 'line',
    columns: { id: { ...id, ...text }, quantity: int, sale_id: int },
    relations: { sale: toOne('sale', 'lines') },
  },
  {
    name: 'parcel',
    columns: { id, region: text, sale_id: { ...int, nullable: true } },
    relations: { sale: toOne('sale', 'parcels') },
  },
  {
    name: 'tag',
    columns: { id: { ...id, generated: true }, name: { ...text, unique: true } },
    relations: { sales: { type: 'many-to-many', target: 'sale', inverseSide: 'tags' } },
  },
];

const through = (own: string, other: string) => ({
  on: { id: own },
  through: { table: 'sale_tag', on: { [other]: 'id' } },
});
const mappings: any = {
  sale: {
    table: 'sale',
    softDelete: 'gone',
    relations: {
      customer: { table: 'customer', on: { customer_id: 'id' }, owning: true },
      lines: { table: 'line', on: { id: 'sale_id' } },
      parcels: { table: 'parcel', on: { id: 'sale_id' } },
      tags: { table: () => mappings.tag, ...through('sale_id', 'tag_id') },
    },
  },
  tag: { table: 'tag', relations: { sales: { table: () => mappings.sale, ...through('tag_id', 'sale_id') } } },
};

const { connect, sent } = sharedDatabases(() => ({ entities: schemas.map((schema) => new EntitySchema(schema)) }));

/** Sales with every kind of relation. A test starts with only customers and parcels, of which 4 is out of scope. */
export function useSales(kind: Kind, engine: Engine | 'memory') {
  const arrays: Record<Table, any[]> = { customer: [], sale: [], line: [], parcel: [], tag: [] };
  const options: any = {
    sale: { rows: arrays.sale, unique: ['code'], softDelete: 'gone' },
    tag: { rows: arrays.tag, unique: ['name'], relations: {} },
  };
  options.sale.relations = {
    customer: { rows: arrays.customer, on: { customer_id: 'id' } },
    lines: { rows: arrays.line, on: { id: 'sale_id' } },
    parcels: { rows: arrays.parcel, on: { id: 'sale_id' } },
    tags: { ...options.tag, on: {}, inverse: 'sales' },
  };
  options.tag.relations.sales = { ...options.sale, on: {}, inverse: 'tags' };
  let dataSource: DataSource;
  let client: LayerClient | undefined;

  beforeAll(async () => {
    if (engine !== 'memory') ({ dataSource, client } = await connect(kind, engine));
  });

  async function reset(count = 6) {
    if (engine === 'memory') for (const rows of Object.values(arrays)) rows.length = 0;
    else
      for (const table of ['sale_tag', 'tag', 'line', 'parcel', 'sale', 'customer'])
        await dataSource.query(`DELETE FROM ${table}`);
    for (const table of ['customer', 'parcel']) {
      const rows = times(count, (at) => ({ id: at + 1, region: at === 3 ? 'south' : 'north' }));
      if (engine === 'memory') arrays[table].push(...rows);
      else await dataSource.createQueryBuilder().insert().into(table).values(rows).updateEntity(false).execute();
    }
  }

  /** What is stored, read without the source. Tags go by name, as the engines generate different ids. */
  async function stored() {
    const rows = async (table: Table): Promise<any[]> =>
      engine === 'memory'
        ? arrays[table].toSorted((a, b) => a.id - b.id)
        : dataSource.query(`SELECT * FROM ${table} ORDER BY id`);
    const links: any[] =
      engine === 'memory'
        ? arrays.sale.flatMap((sale) => (sale.tags ?? []).map(({ name }) => ({ sale_id: sale.id, name })))
        : await dataSource.query('SELECT sale_id, name FROM sale_tag JOIN tag ON tag.id = tag_id');
    return {
      sales: (await rows('sale')).map(({ id, code, total, customer_id, gone }) => ({
        id,
        code,
        total,
        customer: customer_id ?? null,
        gone: Boolean(gone),
      })),
      lines: (await rows('line'))
        .map(({ id, quantity, sale_id }) => ({ id: Number(id), quantity, sale: sale_id }))
        .sort((a, b) => a.id - b.id),
      parcels: (await rows('parcel')).map(({ sale_id }) => sale_id ?? null),
      tags: (await rows('tag')).map(({ name }) => name).sort(),
      links: links.map(({ sale_id, name }) => `${sale_id} ${name}`).sort(),
    };
  }

  function source(table: 'sale' | 'tag' = 'sale'): any {
    if (kind === 'array') return fromArray(arrays[table], options[table]);
    if (client) return client.source(table);
    if (kind === 'repository') return fromTypeOrm(dataSource.getRepository(table));
    return fromSql({
      ...mappings[table],
      dialect: engine,
      database: dataSource,
      execute: (sql, values) => dataSource.query(sql, values),
      transaction: (work) => dataSource.transaction((manager) => work((sql, values) => manager.query(sql, values))),
    });
  }

  const countStatements = async (work: () => Promise<unknown>) => (await sent(work)).length;

  return { reset, stored, source, countStatements };
}

export type Sales = ReturnType<typeof useSales>;

export const line = (id: number, quantity = 1) => ({ id: String(id), quantity });
export const sale = (id: number, rest: object = {}) => ({ id, code: `c${id}`, total: 0, ...rest });
