import type { Field, Relation } from '../../query/fields/contract';
import { linkFields } from '../../query/fields/derived-fields';
import type { ItemShape } from '../../resource/body/item-shape';
import { relationRules } from '../../resource/body/relation-rules';
import { withConstraints } from '../../syntaxes/constraint-keywords';
import type { Schema } from '../../syntaxes/syntax';
import { valueSchema } from '../../syntaxes/value-schema';
import type { BodyMode } from '../../validation/validation.options';
import { inputSchema } from './input-schema';
import type { NamedSchemas } from './named-schemas';
import { nullable } from './nullable';
import { annotated, objectSchema, type Property } from './object-schema';

const arrayOf = (items: Schema): Schema => ({ type: 'array', items });

/** A reference to the schema of one row in a resource's body, including its writable relations. */
export function itemSchema(schemas: NamedSchemas, shape: ItemShape, mode: BodyMode): Schema {
  const { contract } = shape;
  const relations = () =>
    [...contract.relations.values()]
      .filter(({ write }) => write)
      .map((relation) => relationProperty(schemas, shape, relation, mode));
  // The plan's class may be a subclass that only adds options.
  return inputSchema(schemas, { ...shape.plan(mode), dto: contract.dto }, mode, { source: shape, further: relations });
}

/** An item's schema, plus the key fields that identify its row. */
export function namedItemSchema(schemas: NamedSchemas, shape: ItemShape, key = shape.id): Schema {
  return { allOf: [keyObject(key), itemSchema(schemas, shape, 'update')] };
}

function keyObject(fields: readonly Field[]): Schema {
  return objectSchema(fields.map((field) => ({ name: field.name, schema: valueSchema(field), required: true })));
}

/** The ways to identify a row: an object of its key fields, or the bare value of a single key. */
function keySchemas(fields: readonly Field[]): Schema[] {
  return [...(fields.length === 1 ? [valueSchema(fields[0]!)] : []), keyObject(fields)];
}

function anyOf(schemas: readonly Schema[]): Schema {
  return schemas.length === 1 ? schemas[0]! : { anyOf: schemas };
}

function relationProperty(schemas: NamedSchemas, parent: ItemShape, relation: Relation, mode: BodyMode): Property {
  const { name, many, limit, description } = relation;
  const shape = parent.of(relation);
  const created = () => itemSchema(schemas, shape, 'create');
  let item: Schema;
  let lists: Record<string, Schema>;
  if (relation.write === 'link') {
    const keys = keySchemas(linkFields(relation));
    item = anyOf([...keys, ...(relation.create ? [created()] : [])]);
    lists = { add: item, remove: anyOf(keys) };
  } else {
    const named = many ? namedItemSchema(schemas, shape) : itemSchema(schemas, shape, 'update');
    item = mode === 'create' ? created() : anyOf([named, created()]);
    lists = { create: created(), update: named, delete: anyOf(keySchemas(shape.id)) };
  }

  const own = relationRules(parent).find((each) => each.name === name);
  const constraints = (own?.rules ?? [])
    .filter(({ each }) => !each)
    .map((rule) => ({ name: rule.name, values: rule.constraints ?? [], each: false }));
  const change = {
    ...objectSchema(
      Object.entries(lists).map(([list, schema]) => ({ name: list, schema: arrayOf(schema), required: false })),
    ),
    additionalProperties: false,
  };
  const forms = [
    ...(limit === undefined || mode === 'create' ? [withConstraints(arrayOf(item), constraints)] : []),
    ...(mode === 'create' || constraints.some((rule) => /array/i.test(rule.name)) ? [] : [change]),
  ];
  const schema = many ? anyOf(forms.length > 0 ? forms : [change]) : relation.nullable ? nullable(item) : item;
  return { name, schema: annotated(schema, { description }), required: mode === 'create' && own?.required === true };
}
