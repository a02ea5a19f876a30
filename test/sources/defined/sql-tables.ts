import type { ConformanceColumn, ConformanceTables } from 'nestjs-apivalk/source';
import { EntitySchema, type DataSource } from 'typeorm';
import type { Engine } from '../../support/databases';

const mapValues = <From>(object: Readonly<Record<string, From>>, map: (value: From, name: string) => any): any =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, map(value, name)]));

/** The suite's tables as entities. `tenant` keeps the database's own collation, which on MariaDB ignores case. */
export function entitiesOf(tables: ConformanceTables, engine: Engine): EntitySchema[] {
  const by = (postgres: any, mariadb: any, sqlite: any) => ({ postgres, mariadb, sqlite })[engine];
  const json = { type: by('jsonb', 'json', 'simple-json') };
  const typeOf = ({ type, array, scale }: ConformanceColumn, name: string) =>
    array
      ? by({ type: 'varchar', array: true }, json, json)
      : {
          string: {
            type: 'varchar',
            length: 500,
            collation: name === 'tenant' ? undefined : by('C', 'utf8mb4_nopad_bin', undefined),
          },
          integer: { type: 'int' },
          bigint: { type: 'bigint' },
          decimal: { type: 'decimal', precision: 10, scale },
          number: { type: by('double precision', 'double', 'real') },
          boolean: { type: Boolean },
          date: { type: 'date' },
          datetime: by({ type: 'timestamptz' }, { type: 'datetime', precision: 6 }, { type: 'datetime' }),
          json,
        }[type as string];

  const entities = Object.entries(tables).filter(([name]) => name !== 'tagging');
  return entities.map(([name, { columns, primaryKey, softDelete, relations }]) => {
    const inverseOf = (table: string) =>
      Object.entries(tables[table]!.relations).find(([, back]) => back.table === name)![0];
    return new EntitySchema({
      name,
      columns: mapValues(columns, (column, property) => ({
        ...typeOf(column, property),
        nullable: column.nullable,
        unique: column.unique,
        primary: primaryKey.includes(property),
        generated: column.generated ? 'increment' : undefined,
        deleteDate: property === softDelete,
      })),
      relations: mapValues(relations, ({ table, holder, on, through }) => ({
        target: table,
        inverseSide: inverseOf(table),
        type: { own: 'many-to-one', related: 'one-to-many', junction: 'many-to-many' }[holder],
        joinColumn: holder === 'own' ? { name: Object.keys(on!)[0] } : undefined,
        joinTable:
          through && name === 'book'
            ? { name: through.table, joinColumn: { name: through.own }, inverseJoinColumn: { name: through.related } }
            : undefined,
      })),
    });
  });
}

export function mappingsOf(tables: ConformanceTables): Record<string, any> {
  const mappings = mapValues(tables, ({ softDelete, relations }, name) => ({
    table: name,
    softDelete,
    relations: mapValues(relations, ({ table, on, through }) => ({
      table: () => mappings[table],
      on: through ? { id: through.own } : on,
      through: through && { table: through.table, on: { [through.related]: 'id' } },
    })),
  }));
  return mappings;
}

export async function replaceRows(dataSource: DataSource, engine: Engine, tables: ConformanceTables): Promise<void> {
  function stored({ type, array }: ConformanceColumn, value: any) {
    if (value === null || (engine === 'postgres' && type !== 'json')) return value;
    if (type === 'datetime') return value.replace('T', ' ').replace('Z', '');
    return array || type === 'json' ? JSON.stringify(value) : type === 'boolean' ? Number(value) : value;
  }

  for (const table of Object.keys(tables).reverse()) await dataSource.query(`DELETE FROM ${table}`);
  for (const [table, { columns, rows }] of Object.entries(tables)) {
    if (rows.length === 0) continue;
    const names = Object.keys(columns);
    const values: unknown[] = [];
    const bind = (value: unknown) => (values.push(value), engine === 'postgres' ? `$${values.length}` : '?');
    const tuples = rows.map((row) => `(${names.map((name) => bind(stored(columns[name]!, row[name]))).join()})`);
    const quoted = names.map((name) => dataSource.driver.escape(name));
    await dataSource.query(`INSERT INTO ${table} (${quoted.join()}) VALUES ${tuples.join()}`, values);
  }
}
