import { fromArray, ListQuery, type WritableSource } from 'nestjs-apivalk';
import { fromSql } from 'nestjs-apivalk/sql';
import { fromTypeOrm } from 'nestjs-apivalk/typeorm';
import { EntitySchema, type DataSource } from 'typeorm';
import type { Engine } from '../../../support/databases';
import type { LayerClient } from '../../../support/layers/layer';
import { sharedDatabases, sourcesOnEngines, withArray } from '../../../support/layers/layers';

/** `array`, `sql`, `repository`, or a layer's name. */
export type Kind = string;
export type Table = 'shelter' | 'pet' | 'post' | 'token' | 'ledger';

export const writableSqlSources = sourcesOnEngines(['sql', 'repository']);
export const writableSources = withArray(writableSqlSources);

export function entitiesFor(engine: Engine): EntitySchema[] {
  const by = (postgres: any, mariadb: any, sqlite: any) => ({ postgres, mariadb, sqlite })[engine];
  const nullable = true;
  const id = { type: 'int', primary: true, generated: true };
  const json = { type: by('jsonb', 'json', 'simple-json'), nullable };
  const wallClock = {
    nullable,
    ...by({ type: 'timestamp' }, { type: 'datetime', precision: 6 }, { type: 'datetime' }),
  };
  const toShelter = (name: string) => ({ type: 'many-to-one', target: 'shelter', joinColumn: { name } });

  const schemas: any[] = [
    { name: 'shelter', columns: { id: { type: 'int', primary: true }, region: { type: 'varchar' } } },
    {
      name: 'pet',
      columns: {
        id,
        name: { type: 'varchar', length: 20, unique: true },
        keeper: { type: 'varchar', nullable },
        legs: { type: 'smallint', default: 4 },
        price: { type: 'decimal', precision: 10, scale: 2, nullable },
        chip: { type: 'bigint', nullable },
        weight: { type: by('double precision', 'double', 'real'), nullable },
        tame: { type: Boolean, nullable },
        bornOn: { name: 'born_on', type: 'date', nullable },
        seenAt: wallClock,
        fedAt: by({ type: 'timestamptz', nullable }, wallClock, wallClock),
        kind: { type: by('enum', 'enum', 'simple-enum'), enum: ['2', '1', 'cat'], nullable },
        labels: by({ type: 'varchar', array: true, nullable }, json, json),
        photo: { type: by('bytea', 'blob', 'blob'), nullable },
        notes: json,
        home: json,
        treats: json,
        extra: json,
        pin: { type: 'varchar', nullable },
        shelterId: { type: 'int', nullable },
        vetId: { type: 'int', nullable },
      },
      relations: { shelter: toShelter('shelterId'), vet: toShelter('vetId') },
    },
    {
      name: 'post',
      columns: {
        id,
        slug: { type: 'varchar' },
        shelterId: { type: 'int' },
        text: { type: 'varchar' },
        gone: { ...wallClock, deleteDate: true },
      },
      relations: { shelter: toShelter('shelterId') },
      uniques: [{ columns: ['shelterId', 'slug'] }],
    },
    { name: 'token', columns: { code: { type: by('uuid', 'varchar', 'varchar'), primary: true, generated: 'uuid' } } },
    { name: 'ledger', columns: { serial: { type: 'bigint', primary: true }, text: { type: 'varchar' } } },
  ];
  return schemas.map((schema) => new EntitySchema(schema));
}

const shelter = (column: string) => ({ table: 'shelter', on: { [column]: 'id' } });

export const mappings = {
  pet: {
    columns: {
      bornOn: 'born_on',
      name: { type: 'varchar(20)' },
      legs: { type: 'smallint' },
      price: { type: 'decimal(10, 2)', scale: 2 },
    },
    relations: { shelter: shelter('shelterId'), vet: shelter('vetId') },
  },
  post: { softDelete: 'gone', relations: { shelter: shelter('shelterId') } },
};

const { connect } = sharedDatabases((engine) => ({
  entities: entitiesFor(engine),
  // mysql2's own default, under which it writes a Date in local time.
  ...(engine === 'mariadb' && { timezone: 'local' }),
}));

/** One kind of source. Before each test, its tables hold only the shelters 1 and 2 in the north and 3 in the south. */
export function useShelter(kind: Kind, engine: Engine | 'memory') {
  const arrays: Record<Table, any[]> = { shelter: [], pet: [], post: [], token: [], ledger: [] };
  let dataSource: DataSource;
  let client: LayerClient | undefined;

  beforeAll(async () => {
    if (engine !== 'memory') ({ dataSource, client } = await connect(kind, engine));
  });
  beforeEach(async () => {
    const shelters = ['north', 'north', 'south'].map((region, at) => ({ id: at + 1, region }));
    for (const table of ['pet', 'post', 'token', 'ledger', 'shelter'] as const) {
      arrays[table].length = 0;
      await dataSource?.query(`DELETE FROM ${table}`);
    }
    arrays.shelter.push(...shelters);
    await dataSource?.getRepository('shelter').insert(shelters);
  });

  function source(table: Table = 'pet'): WritableSource<any> {
    if (client) return client.source(table);
    if (kind === 'repository') return fromTypeOrm(dataSource.getRepository(table));
    if (kind === 'array') {
      const link = (property: string) => ({ rows: arrays.shelter, on: { [property]: 'id' } });
      const options = {
        pet: { unique: ['name'], relations: { shelter: link('shelterId'), vet: link('vetId') } },
        post: { softDelete: 'gone', unique: [['shelterId', 'slug']], relations: { shelter: link('shelterId') } },
      };
      return fromArray(arrays[table], options[table]);
    }
    const transaction = (work) =>
      dataSource.transaction((manager) => work((sql, values) => manager.query(sql, values)));
    return fromSql({
      ...mappings[table],
      table,
      dialect: engine,
      execute: (sql, values) => dataSource.query(sql, values),
      transaction: engine === 'sqlite' ? undefined : transaction,
    });
  }

  return { source, arrays, dataSource: () => dataSource };
}

/** A query of a caller with some claims. */
export function as(dto: any, claims: object = {}, url = ''): ListQuery<any> {
  const identity = { id: 'ann', scheme: 'test', scopes: [], permissions: [], claims: claims as any };
  return ListQuery.parse(dto, url, { context: { identity }, maxLimit: 500 });
}

/** The status of a refusal, and the properties that it names. */
export function refusal(write: Promise<unknown>): Promise<unknown[]> {
  return write.then(
    () => ['accepted'],
    (error) => (error.status ? [error.status, ...error.issues.map((issue) => issue.property)] : Promise.reject(error)),
  );
}
