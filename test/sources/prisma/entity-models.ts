import type { PrismaOptions } from 'nestjs-apivalk/prisma';
import type { EntityMetadata } from 'typeorm';
import type { Engine } from '../../support/databases';

// The Prisma schema of tables that TypeORM has created. A junction table becomes a join model.

type Column = EntityMetadata['columns'][number];

const modelName = ({ tableName }: EntityMetadata) => tableName[0]!.toUpperCase() + tableName.slice(1);
const names = (columns: readonly Column[]) => `[${columns.map(({ propertyName }) => propertyName).join(', ')}]`;
const enumName = (column: Column) => `${column.entityMetadata.tableName}_${column.databaseName}_enum`;

/** The members of a Prisma enum must be names, so one with others, such as "1", is text. */
const isEnum = (column: Column) => column.enum?.every((member) => /^[a-z]/i.test(`${member}`));

export function modelsOfEntities(entities: readonly EntityMetadata[], engine: Engine): string {
  const lines = new Map(entities.map((entity) => [entity, entity.columns.map((column) => fieldOf(column, engine))]));

  function relate(from: EntityMetadata, name: string, columns: readonly Column[], back: string) {
    const referenced = columns.map(({ referencedColumn }) => referencedColumn!);
    const to = referenced[0]!.entityMetadata;
    const [label, optional] = [`"${from.tableName}_${name}"`, columns[0]!.isNullable ? '?' : ''];
    const keys = `fields: ${names(columns)}, references: ${names(referenced)}`;
    lines.get(from)!.push(`${name} ${modelName(to)}${optional} @relation(${label}, ${keys})`);
    lines.get(to)!.push(`${back} ${modelName(from)}[] @relation(${label})`);
  }

  for (const entity of entities) {
    for (const { propertyName, joinColumns } of entity.manyToOneRelations) {
      const back = entities
        .flatMap(({ oneToManyRelations }) => oneToManyRelations)
        .find(({ inverseRelation }) => inverseRelation?.joinColumns === joinColumns);
      relate(entity, propertyName, joinColumns, back?.propertyName ?? `${entity.tableName}_${propertyName}`);
    }
    if (!entity.isJunction) continue;
    for (const column of entity.columns)
      relate(entity, column.referencedColumn!.entityMetadata.tableName, [column], entity.tableName);
  }

  const models = [...lines].map(([entity, fields]) => {
    const key = entity.primaryColumns.length > 1 ? [`@@id(${names(entity.primaryColumns)})`] : [];
    return `model ${modelName(entity)} {\n${[...fields, ...key, `@@map("${entity.tableName}")`].join('\n')}\n}`;
  });
  const enums = entities
    .flatMap(({ columns }) => columns.filter(isEnum))
    .map((column) => `enum ${enumName(column)} {\n${column.enum!.join('\n')}\n}`);
  return [...models, ...enums].join('\n');
}

function fieldOf(column: Column, engine: Engine): string {
  const { propertyName, databaseName, isArray, isNullable, generationStrategy, entityMetadata } = column;
  const [type, native] = typeOf(column, engine);
  const generator = { increment: 'autoincrement()', uuid: 'uuid()' }[generationStrategy!];
  const initial = generator ?? JSON.stringify(column.default);
  return [
    `${propertyName} ${type}${isArray ? '[]' : isNullable ? '?' : ''} @map("${databaseName}")`,
    column.isPrimary && entityMetadata.primaryColumns.length === 1 && '@id',
    initial && `@default(${initial})`,
    native && engine !== 'sqlite' && `@db.${native}`,
  ]
    .filter(Boolean)
    .join(' ');
}

function typeOf(column: Column, engine: Engine): [type: string, native?: string] {
  const isPostgres = engine === 'postgres';
  if (column.enum) return [isEnum(column) ? enumName(column) : 'String'];
  if (column.type === Boolean) return ['Boolean'];
  const length = column.length || (isPostgres ? '' : 255);
  const types: Record<string, [string, string?]> = {
    int: ['Int'],
    smallint: ['Int', 'SmallInt'],
    bigint: ['BigInt'],
    decimal: ['Decimal', `Decimal(${column.precision}, ${column.scale})`],
    real: ['Float', 'Real'],
    double: ['Float'],
    'double precision': ['Float'],
    varchar: ['String', length ? `VarChar(${length})` : 'VarChar'],
    text: ['String', 'Text'],
    uuid: ['String', isPostgres ? 'Uuid' : 'Char(36)'],
    date: ['DateTime', 'Date'],
    timestamptz: ['DateTime', 'Timestamptz(6)'],
    timestamp: ['DateTime', 'Timestamp(6)'],
    datetime: ['DateTime', `DateTime(${column.precision ?? 0})`],
    json: ['Json'],
    jsonb: ['Json'],
    'simple-json': ['Json'],
    bytea: ['Bytes'],
    blob: ['Bytes', 'Blob'],
  };
  const name = column.type === Date ? (isPostgres ? 'timestamp' : 'datetime') : String(column.type);
  if (!types[name]) throw new Error(`There is no Prisma type for ${name}`);
  return types[name];
}

/** The soft deletes and the many-to-many relations of an entity, and of all that it leads to. */
export function optionsOfEntity(root: EntityMetadata): PrismaOptions {
  const softDelete: Record<string, string> = {};
  const relations: Record<string, { through: string }> = {};
  const paths = new Map([[root, '']]);
  for (const [entity, path] of paths) {
    if (entity.deleteDateColumn) softDelete[modelName(entity)] = entity.deleteDateColumn.propertyName;
    for (const relation of entity.relations) {
      const { propertyName, inverseEntityMetadata: other, isManyToMany } = relation;
      const junction = relation.junctionEntityMetadata ?? relation.inverseRelation?.junctionEntityMetadata;
      if (isManyToMany) relations[path + propertyName] = { through: `${junction!.tableName}.${other.tableName}` };
      if (!paths.has(other)) paths.set(other, `${path}${propertyName}.`);
    }
  }
  return { softDelete, relations };
}
