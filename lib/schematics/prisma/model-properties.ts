import type { ValueType } from '../../query/values/value-type';
import {
  argumentOf,
  attributeOf,
  namesOf,
  textOf,
  type SchemaEnum,
  type SchemaField,
  type SchemaModel,
} from '../../sources/prisma/parse-schema';
import { typeOf, type FieldType, type Property, type Relation } from '../dto/property';
import { singularClassName } from '../names';
import { quote } from '../templates/quote';

export interface SchemaFacts {
  readonly provider: string;
  readonly models: readonly SchemaModel[];
  readonly enums: readonly SchemaEnum[];
  /** Where the enums are imported from. */
  enumsPath(): string;
}

const scalars: Record<string, ValueType> = {
  String: 'string',
  Int: 'integer',
  BigInt: 'bigint',
  Float: 'number',
  Decimal: 'decimal',
  Boolean: 'boolean',
  DateTime: 'datetime',
  Json: 'json',
  Bytes: 'byte',
};

const natives: Record<string, ValueType> = { Uuid: 'uuid', Date: 'date' };

/** These hold only some of the values of their scalar type, or compare in a way of their own. */
const UNFIT = /^(Time|Timetz|Inet|Xml|VarBit|Money)$/;

export function modelProperties(schema: SchemaFacts, model: SchemaModel): Property[] {
  const key = keyOf(model);
  const references = model.fields.flatMap((field) => namesOf(argumentOf(attributeOf(field, 'relation'), 'fields')));
  return model.fields.map((field): Property => {
    const path = [field.name];
    if (attributeOf(field, 'ignore')) return { kind: 'left-out', path, reason: 'it has @ignore' };
    const target = schema.models.find(({ name }) => name === field.type);
    if (target)
      return {
        kind: 'relation',
        path,
        stem: singularClassName(target.name),
        cardinality: cardinalityOf(model, field, target),
      };

    const native = field.attributes.find(({ name }) => name.includes('.'));
    const nativeType = native?.name.split('.')[1] ?? '';
    const [size, scale] = native?.args.map(({ value }) => textOf(value)) ?? [];
    const initial = argumentOf(attributeOf(field, 'default'), 'value', true);
    const id = key.includes(field.name);
    const isGenerated = initial?.kind === 'call' && (id || initial.name !== 'now');
    const isReference = references.includes(field.name);
    return {
      kind: 'field',
      path,
      type: fieldType(schema, field, nativeType),
      id,
      nullable: field.optional && !id,
      hasDefault: !!initial || field.list,
      readOnly: model.view || isGenerated || !!attributeOf(field, 'updatedAt'),
      scale,
      length: native ? size : schema.provider === 'mysql' ? '191' : undefined,
      comparable: id || isReference || !!attributeOf(field, 'unique') || !nativeType.endsWith('Text'),
      searchable: !isGenerated && !isReference,
    };
  });
}

/** As for Prisma, a required unique key serves where there is no primary one. */
function keyOf(model: SchemaModel): string[] {
  const keysOf = (kind: string) => [
    ...model.fields.filter((field) => attributeOf(field, kind)).map(({ name }) => [name]),
    ...model.attributes.filter(({ name }) => name === kind).map((key) => namesOf(argumentOf(key, 'fields', true))),
  ];
  const isRequired = (name: string) => model.fields.some((field) => field.name === name && !field.optional);
  return keysOf('id')[0] ?? keysOf('unique').find((key) => key.every(isRequired)) ?? [];
}

function fieldType(schema: SchemaFacts, { type, list }: SchemaField, native: string): FieldType | undefined {
  const values = schema.enums.find(({ name }) => name === type)?.values;
  if (values) {
    const [firstMember, imports] = [values[0] && quote(values[0].name), { [type]: schema.enumsPath() }];
    return { type: 'enum', array: list, written: type, members: type, firstMember, imports };
  }
  if (!Object.hasOwn(scalars, type) || UNFIT.test(native) || (native === 'Bit' && type !== 'Boolean')) return undefined;
  return typeOf(natives[native] ?? scalars[type]!, list);
}

function cardinalityOf(model: SchemaModel, field: SchemaField, target: SchemaModel): Relation['cardinality'] {
  if (!field.list) return 'to-one';
  const nameOf = (side: SchemaField) => textOf(argumentOf(attributeOf(side, 'relation'), 'name', true));
  const inverse = target.fields.find(
    (other) => other !== field && other.type === model.name && nameOf(other) === nameOf(field),
  );
  return inverse?.list ? 'many-to-many' : 'one-to-many';
}
