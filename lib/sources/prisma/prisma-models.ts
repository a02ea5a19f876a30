import type { DialectName } from '../../query/conditions/sql';
import type { OrmModel, OrmRelation } from '../orm/orm-model';
import { columnOfField, isScalarType } from './column-of-field';
import {
  argumentOf,
  attributeOf,
  mappedName,
  namesOf,
  textOf,
  type PrismaSchema,
  type SchemaField,
  type SchemaModel,
} from './parse-schema';

/** A model, with what writing through its delegate needs. */
export interface PrismaModel extends OrmModel {
  readonly isView: boolean;
  /** Those that have columns. */
  readonly fields: ReadonlyMap<string, PrismaField>;
  /** What a `where` calls a primary key of several fields. */
  readonly keyName: string | undefined;
  /** A required field that the client does not have, so that it cannot create rows. */
  readonly unwritable: string | undefined;
}

export interface PrismaField {
  readonly name: string;
  readonly type: string;
  readonly list: boolean;
  readonly optional: boolean;
  /** The names of its enum's members. */
  readonly members: readonly string[] | undefined;
  /** The function of its `@default`, such as `cuid`. */
  readonly generator: string | undefined;
  readonly isUpdatedAt: boolean;
  /** Whether a new row must be given its value. */
  readonly isRequired: boolean;
}

const isIgnored = (declared: SchemaModel | SchemaField) => attributeOf(declared, 'ignore') !== undefined;

/** The models that a client has, by name. */
export function prismaModels(
  schema: PrismaSchema,
  dialect: DialectName,
  databaseSchema: string | undefined,
): ReadonlyMap<string, PrismaModel> {
  const declared = new Map(schema.models.filter((model) => !isIgnored(model)).map((model) => [model.name, model]));
  const enums = new Map(schema.enums.map((each) => [each.name, each]));
  const models = new Map<string, PrismaModel>();

  const schemaOf = (model: SchemaModel) =>
    textOf(argumentOf(attributeOf(model, 'schema'), 'name', true)) ?? databaseSchema;
  const hasColumn = (field: SchemaField) => !isIgnored(field) && (isScalarType(field.type) || enums.has(field.type));

  function relationOf(model: SchemaModel, field: SchemaField, other: SchemaModel): OrmRelation {
    const base = { model: () => models.get(other.name)!, many: field.list };
    const own = foreignKey(model, field, other);
    if (own.length > 0) return { ...base, owning: true, on: Object.fromEntries(own) };

    const name = relationName(field);
    const opposite = other.fields.find(
      (each) => each !== field && each.type === model.name && relationName(each) === name,
    )!;
    const theirs = foreignKey(other, opposite, model);
    if (theirs.length > 0)
      return { ...base, owning: false, on: Object.fromEntries(theirs.map(([from, to]) => [to, from])) };

    const isFirst = model === other ? field.name < opposite.name : model.name < other.name;
    const [first, second] = isFirst ? [model, other] : [other, model];
    const [near, far] = isFirst ? ['A', 'B'] : ['B', 'A'];
    const idOf = (side: SchemaModel) => columnName(side, keyOf(side).fields[0]!);
    const table = `_${name ?? `${first.name}To${second.name}`}`;
    return {
      ...base,
      on: { [idOf(model)]: near },
      through: { table, schema: schemaOf(first), on: { [far]: idOf(other) } },
    };
  }

  for (const model of declared.values()) {
    const scalars = model.fields.filter(hasColumn);
    const key = model.view ? undefined : keyOf(model);
    const columns = scalars.map((field) => {
      const column = columnOfField(field, enums.get(field.type), dialect);
      // Nothing keeps NULL out of a view.
      return [field.name, model.view ? { ...column, nullable: field.optional || undefined } : column] as const;
    });
    const relations = model.fields
      .filter((field) => !isIgnored(field) && declared.has(field.type))
      .map((field) => [field.name, relationOf(model, field, declared.get(field.type)!)] as const);
    const members = ({ type }: SchemaField) => enums.get(type)?.values.map(({ name }) => name);

    models.set(model.name, {
      name: model.name,
      table: mappedName(model),
      schema: schemaOf(model),
      columns: Object.fromEntries(columns),
      primaryKey: key?.fields,
      relations: Object.fromEntries(relations),
      isView: model.view,
      fields: new Map(scalars.map((field) => [field.name, prismaField(field, members(field))])),
      keyName: key?.name,
      unwritable: model.fields.find((field) => field.type === 'Unsupported' && prismaField(field).isRequired)?.name,
    });
  }
  return models;
}

function prismaField(field: SchemaField, members?: readonly string[]): PrismaField {
  const { name, type, list, optional } = field;
  const initial = argumentOf(attributeOf(field, 'default'), 'value', true);
  const isUpdatedAt = attributeOf(field, 'updatedAt') !== undefined;
  const generator = initial?.kind === 'call' ? initial.name : undefined;
  const isRequired = !optional && !list && !initial && !isUpdatedAt;
  return { name, type, list, optional, members, generator, isUpdatedAt, isRequired };
}

/** The id, or else the first unique fields that are all required. Prisma allows no model without either. */
function keyOf(model: SchemaModel): { fields: string[]; name: string | undefined } {
  const keys = ['id', 'unique'].flatMap((kind) => [
    ...model.fields
      .filter((field) => attributeOf(field, kind))
      .map(({ name }) => ({ fields: [name], name: undefined })),
    ...model.attributes
      .filter((attribute) => attribute.name === kind && !argumentOf(attribute, 'where'))
      .map((attribute) => {
        const fields = namesOf(argumentOf(attribute, 'fields', true));
        const name = textOf(argumentOf(attribute, 'name')) ?? fields.join('_');
        return { fields, name: fields.length > 1 ? name : undefined };
      }),
  ]);
  const isUsable = (name: string) =>
    model.fields.some((each) => each.name === name && !each.optional && each.type !== 'Unsupported');
  return keys.find(({ fields }) => fields.every(isUsable))!;
}

function relationName(field: SchemaField): string | undefined {
  return textOf(argumentOf(attributeOf(field, 'relation'), 'name', true));
}

/** Pairs of a model's column and the other's, if this side of a relation holds the key. */
function foreignKey(model: SchemaModel, field: SchemaField, other: SchemaModel): [string, string][] {
  const relation = attributeOf(field, 'relation');
  const references = namesOf(argumentOf(relation, 'references'));
  return namesOf(argumentOf(relation, 'fields')).map((name, at) => [
    columnName(model, name),
    columnName(other, references[at]!),
  ]);
}

function columnName(model: SchemaModel, field: string): string {
  return mappedName(model.fields.find(({ name }) => name === field)!);
}
