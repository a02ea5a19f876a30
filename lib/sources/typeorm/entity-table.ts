import type { DataSource, EntityMetadata, ValueTransformer } from 'typeorm';
import { sql } from '../../query/conditions/sql-tag';
import type { ColumnMapping, RelationMapping, TableMapping } from '../sql/table-mapping';
import { driverValues } from './driver-values';

export type ColumnMetadata = EntityMetadata['columns'][number];
type RelationMetadata = EntityMetadata['relations'][number];

const tables = new WeakMap<EntityMetadata, TableMapping>();

const entities = new WeakMap<TableMapping, EntityMetadata>();

export function entityOfTable(table: TableMapping): EntityMetadata {
  return entities.get(table)!;
}

/** An entity's metadata as the mapping that `fromSql` takes. */
export function entityTable(metadata: EntityMetadata): TableMapping {
  let table = tables.get(metadata);
  if (!table) {
    tables.set(metadata, (table = readEntity(metadata)));
    entities.set(table, metadata);
  }
  return table;
}

function readEntity(metadata: EntityMetadata): TableMapping {
  const { discriminatorColumn, parentEntityMetadata, childEntityMetadatas } = metadata;
  const columns = metadata.columns.map(
    (column) => [column.propertyPath, readColumn(column, metadata.connection)] as const,
  );
  const relationIds = metadata.relationIds.flatMap(({ propertyName, relation: { joinColumns, isWithJoinColumn } }) =>
    isWithJoinColumn && joinColumns.length === 1
      ? [[propertyName, readColumn(joinColumns[0]!, metadata.connection)] as const]
      : [],
  );
  const kinds = [metadata, ...childEntityMetadatas].map(({ discriminatorValue }) => discriminatorValue ?? null);

  return {
    ...nameOf(metadata),
    entity: metadata.name,
    primaryKey: metadata.primaryColumns[0] && metadata.primaryColumns.map(({ propertyPath }) => propertyPath),
    columns: Object.fromEntries([...relationIds, ...columns]),
    relations: Object.fromEntries(
      metadata.relations.map((relation) => [relation.propertyPath, readRelation(relation)]),
    ),
    softDelete: metadata.deleteDateColumn?.databaseName,
    where:
      discriminatorColumn && parentEntityMetadata
        ? sql`${sql.column(discriminatorColumn.propertyPath)} IN (${kinds})`
        : undefined,
  };
}

/** The path has the schema, or on MySQL the database, exactly when TypeORM itself would write it. */
function nameOf({ tablePath, tableName }: EntityMetadata): { table: string; schema: string | undefined } {
  return { table: tableName, schema: tablePath.slice(0, -tableName.length - 1) || undefined };
}

function readColumn(column: ColumnMetadata, dataSource: DataSource): ColumnMapping {
  // For these types, the declared type is more precise than the driver's storage type.
  const declared =
    column.type === Boolean
      ? 'boolean'
      : typeof column.type === 'string' && /^(simple-|bool|uuid)/.test(column.type)
        ? column.type
        : undefined;
  const transformers = [column.transformer ?? []].flat();
  return {
    name: column.databaseName,
    type: declared ?? dataSource.driver.normalizeType(column),
    nullable:
      column.isNullable ||
      column.isVirtualProperty ||
      (column.entityMetadata.tableType === 'view' && !column.isPrimary),
    scale: column.scale,
    size: Number(column.length) || (column.precision ?? undefined),
    unsigned: column.unsigned,
    array: column.isArray,
    expression: column.isVirtualProperty ? column.query : undefined,
    transformer: transformers.length > 0 ? chain(transformers) : undefined,
    driver: driverValues(column, dataSource),
  };
}

function chain(transformers: readonly ValueTransformer[]): ColumnMapping['transformer'] {
  return {
    to: (value) => transformers.reduce<unknown>((result, transformer) => transformer.to(result), value),
    from: (value) => transformers.reduceRight<unknown>((result, transformer) => transformer.from(result), value),
  };
}

function readRelation(relation: RelationMetadata): RelationMapping {
  const owner = relation.isOwning ? relation : relation.inverseRelation;
  const table = () => entityTable(relation.inverseEntityMetadata);
  const pairs = (columns: readonly ColumnMetadata[] = []) =>
    columns.map((column) => [column.databaseName, column.referencedColumn!.databaseName] as const);
  const outwards = (columns?: readonly ColumnMetadata[]) => Object.fromEntries(pairs(columns));
  const inwards = (columns?: readonly ColumnMetadata[]) =>
    Object.fromEntries(pairs(columns).map(([own, referenced]) => [referenced, own]));

  if (!relation.isManyToMany || !owner?.junctionEntityMetadata) {
    const on = (relation.isOwning ? outwards : inwards)(owner?.joinColumns);
    return { table, on, many: relation.isOneToMany, owning: relation.isOwning };
  }
  const [near, far] = relation.isOwning
    ? [owner.joinColumns, owner.inverseJoinColumns]
    : [owner.inverseJoinColumns, owner.joinColumns];
  return {
    table,
    on: inwards(near),
    through: { ...nameOf(owner.junctionEntityMetadata), on: outwards(far) },
    many: true,
  };
}
