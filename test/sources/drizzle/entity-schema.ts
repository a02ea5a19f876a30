import type { DataSource, EntityMetadata } from 'typeorm';
import type { Engine } from '../../support/databases';
import type { Drizzle } from './versions';

type Column = EntityMetadata['columns'][number];

/** Drizzle's tables and relations for TypeORM's entities, with the options that each table's source needs. */
export function entitySchema(drizzle: Drizzle, dataSource: DataSource, engine: Engine) {
  const core = drizzle.entry({ postgres: 'pg-core', mariadb: 'mysql-core', sqlite: 'sqlite-core' }[engine]);
  const entities = dataSource.entityMetadatas;
  const tables: Record<string, any> = {};
  for (const { tableName, columns, primaryColumns } of entities) {
    const isComposite = !primaryColumns[0]!.isGenerated;
    tables[tableName] = (core.pgTable ?? core.mysqlTable ?? core.sqliteTable)(
      tableName,
      Object.fromEntries(columns.map((column) => [column.propertyName, columnOf(core, engine, column, dataSource)])),
      (own) =>
        isComposite ? [core.primaryKey({ columns: primaryColumns.map(({ propertyName }) => own[propertyName]) })] : [],
    );
  }
  const marked = entities.flatMap((entity) => entity.deleteDateColumn ?? []);
  const softDelete = (entity: string) =>
    marked.length === 0 ? undefined : Object.fromEntries(reachedFrom(entity).flatMap(markerOf));
  const markerOf = ({ tableName, deleteDateColumn }: EntityMetadata) =>
    deleteDateColumn ? [[tableName, deleteDateColumn.propertyName]] : [];
  const reachedFrom = (entity: string) => [...pathsFrom(dataSource.getMetadata(entity)).keys()];

  if (drizzle.version === '1.0') {
    const relations = drizzle.orm.defineRelations(tables, (r) => relationsV2(entities, r));
    return { tables, config: { relations }, optionsOf: (entity: string) => ({ softDelete: softDelete(entity) }) };
  }
  const schema = { ...tables, ...relationsV1(drizzle, entities, tables) };
  const optionsOf = (entity: string) => ({
    softDelete: softDelete(entity),
    relations: overJoinTables(dataSource.getMetadata(entity)),
  });
  return { tables, config: { schema, mode: 'default' }, optionsOf };
}

function columnOf(core: any, engine: Engine, column: Column, dataSource: DataSource) {
  const { databaseName: name, precision, scale } = column;
  const declared = typeof column.type === 'string' && column.type.startsWith('simple-') ? column.type : undefined;
  const type = column.type === Boolean ? 'boolean' : (declared ?? dataSource.driver.normalizeType(column));
  const length = Number(column.length) || (engine === 'mariadb' ? 255 : undefined);
  const custom = () => core.customType({ dataType: () => type })(name);
  const builders = {
    postgres: {
      integer: () => (column.isGenerated ? core.serial(name) : core.integer(name)),
      bigint: () => core.bigint(name, { mode: 'number' }),
      'character varying': () => core.varchar(name, { length }),
      numeric: () => core.numeric(name, { precision, scale }),
      'double precision': () => core.doublePrecision(name),
      'timestamp without time zone': () => core.timestamp(name),
      'timestamp with time zone': () => core.timestamp(name, { withTimezone: true }),
      enum: () => core.pgEnum(`${column.entityMetadata.tableName}_${name}_enum`, column.enum)(name),
      bytea: custom,
    },
    mariadb: {
      int: () => (column.isGenerated ? core.int(name).autoincrement() : core.int(name)),
      bigint: () => core.bigint(name, { mode: 'number' }),
      varchar: () => core.varchar(name, { length }),
      decimal: () => core.decimal(name, { precision, scale }),
      datetime: () => core.datetime(name, { fsp: precision }),
      enum: () => core.mysqlEnum(name, column.enum),
      longtext: () => core.json(name),
      uuid: custom,
      blob: custom,
    },
    sqlite: {
      smallint: custom,
      bigint: () => core.integer(name),
      varchar: () => core.text(name, { length }),
      decimal: () => core.customType({ dataType: () => `decimal(${precision}, ${scale})` })(name),
      boolean: () => core.integer(name, { mode: 'boolean' }),
      date: () => core.text(name),
      // TypeORM writes these rows too, and in its own form.
      datetime: custom,
      'simple-enum': () => core.text(name, { enum: column.enum }),
      'simple-json': () => core.text(name, { mode: 'json' }),
      blob: () => core.blob(name, { mode: 'buffer' }),
    },
  }[engine];

  let builder = builders[type]?.() ?? core[type](name);
  if (column.isArray) builder = builder.array();
  if (!column.isNullable) builder = builder.notNull();
  if (column.default !== undefined) builder = builder.default(column.default);
  if (column.isPrimary && column.isGenerated) builder = builder.primaryKey();
  return column.generationStrategy === 'uuid' ? builder.$defaultFn(() => crypto.randomUUID()) : builder;
}

/** The entities that an entity's relations lead to, each with the names on the way. */
function pathsFrom(root: EntityMetadata): Map<EntityMetadata, string[]> {
  const paths = new Map([[root, [] as string[]]]);
  for (const [entity, path] of paths) {
    for (const { inverseEntityMetadata: next, propertyName } of entity.relations)
      if (!paths.has(next)) paths.set(next, [...path, propertyName]);
  }
  return paths;
}

/** 0.45 has no many-to-many relations, so the source's option adds them. */
function overJoinTables(root: EntityMetadata) {
  return Object.fromEntries(
    [...pathsFrom(root)].flatMap(([entity, path]) =>
      entity.manyToManyRelations.map(({ propertyName, isOwning }) => [
        [...path, propertyName].join('.'),
        { through: `${propertyName}Links.${isOwning ? 'inverse' : 'owner'}` },
      ]),
    ),
  );
}

function relationsV1({ orm }: Drizzle, entities: EntityMetadata[], tables: Record<string, any>) {
  const at = (column: Column) => tables[column.entityMetadata.tableName][column.propertyName];
  const toOne = (one, columns: Column[], relationName: string) =>
    one(at(columns[0]!.referencedColumn!).table, {
      fields: columns.map(at),
      references: columns.map((column) => at(column.referencedColumn!)),
      relationName,
    });

  function relationsOf(entity: EntityMetadata, { one, many }) {
    if (entity.isJunction)
      return { owner: toOne(one, entity.ownerColumns, 'owner'), inverse: toOne(one, entity.inverseColumns, 'inverse') };
    return Object.fromEntries(
      entity.relations.map((relation) => {
        const { propertyName, isOwning, inverseRelation, junctionEntityMetadata: junction } = relation;
        if (junction)
          return [
            `${propertyName}Links`,
            many(tables[junction.tableName], { relationName: isOwning ? 'owner' : 'inverse' }),
          ];
        if (isOwning) return [propertyName, toOne(one, relation.joinColumns, propertyName)];
        const target = tables[relation.inverseEntityMetadata.tableName];
        return [propertyName, many(target, { relationName: inverseRelation!.propertyName })];
      }),
    );
  }
  return Object.fromEntries(
    entities.map((entity) => [
      `${entity.tableName}Relations`,
      orm.relations(tables[entity.tableName], (helpers) => relationsOf(entity, helpers)),
    ]),
  );
}

function relationsV2(entities: EntityMetadata[], r: any) {
  const at = (column: Column) => r[column.entityMetadata.tableName][column.propertyName];
  const referenced = (column: Column) => at(column.referencedColumn!);
  const through = (column: Column) => referenced(column).through(at(column));

  function relationOf(relation: EntityMetadata['relations'][number]) {
    const { isOwning, isManyToOne, isManyToMany, joinColumns, inverseJoinColumns } = relation;
    const make = r[isManyToOne ? 'one' : 'many'][relation.inverseEntityMetadata.tableName];
    const alias = (isOwning ? relation : relation.inverseRelation!).propertyName;
    if (!isOwning) return make({ alias });
    if (isManyToMany) return make({ alias, from: joinColumns.map(through), to: inverseJoinColumns.map(through) });
    return make({ alias, from: joinColumns.map(at), to: joinColumns.map(referenced) });
  }
  return Object.fromEntries(
    entities.map(({ tableName, relations }) => [
      tableName,
      Object.fromEntries(relations.map((relation) => [relation.propertyName, relationOf(relation)])),
    ]),
  );
}
