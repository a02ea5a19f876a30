import { relationRules } from '../../resource/body/relation-rules';
import type { ResourcePlan } from '../../resource/resource-plan';
import type { Schema, Syntax } from '../../syntaxes/syntax';
import type { ValidatedParameter } from '../../validation/http/validated-parameters';
import type { ObjectPlan } from '../../validation/plan/plan';
import { inputProperty, inputSchema } from '../schemas/input-schema';
import { itemSchema, namedItemSchema } from '../schemas/item-schema';
import type { NamedSchemas } from '../schemas/named-schemas';
import { objectSchema } from '../schemas/object-schema';
import { invalid } from './describe-failures';
import type { Failure, OperationPart, Parameter } from './operation';

export type Input = Pick<ValidatedParameter, 'source' | 'key' | 'mode'> & {
  readonly plan: ObjectPlan;
  /** The body's schema, if it has more than the plan describes. */
  readonly schema?: Schema;
  readonly required?: boolean;
};

const PATCH_TYPES = ['application/json', 'application/merge-patch+json'];

export const unreadableBody: Failure[] = [
  { status: 400, description: 'The body cannot be read.' },
  { status: 413, description: 'The body is too large.' },
  { status: 415, description: 'The body has an unsupported media type.' },
];

/** The validated body, query and path of a route. */
export function describeInput(
  schemas: NamedSchemas,
  inputs: readonly Input[],
  syntax: Syntax | undefined,
): OperationPart {
  if (inputs.length === 0) return {};
  const bodies = inputs.filter(({ source }) => source === 'body').map((input) => bodyOf(schemas, input));
  const schema = bodies.length > 1 ? { allOf: bodies.map((body) => body.schema) } : bodies[0]?.schema;
  return {
    parameters: inputs.flatMap(({ source, plan, key }) =>
      source === 'body' ? [] : parametersOf(schemas, source === 'query' ? 'query' : 'path', [plan], key, true),
    ),
    body: schema && {
      schema,
      required: bodies.some(({ required }) => required),
      ...(inputs.some(({ mode }) => mode === 'update') && { mediaTypes: PATCH_TYPES }),
    },
    failures: [...(schema ? unreadableBody : []), { ...invalid, syntax }],
  };
}

/** An absent body is read as an empty object. */
function bodyOf(schemas: NamedSchemas, { plan, key, mode, ...own }: Input): { schema: Schema; required: boolean } {
  const schema = own.schema ?? inputSchema(schemas, plan, mode);
  const required = own.required || plan.fields.some((field) => inputProperty(schemas, plan, field, mode).required);
  return { schema: key === undefined ? schema : objectSchema([{ name: key, schema, required }]), required };
}

/** A nested DTO becomes `outer[inner]` parameters, since Swagger UI drops a `deepObject` of two levels. */
function parametersOf(
  schemas: NamedSchemas,
  place: Parameter['in'],
  path: readonly ObjectPlan[],
  prefix: string | undefined,
  needed: boolean,
): Parameter[] {
  const plan = path.at(-1)!;
  return plan.fields.flatMap((field): Parameter[] => {
    const { schema: whole, required } = inputProperty(schemas, plan, field, undefined);
    const { description, readOnly: _readOnly, writeOnly: _writeOnly, ...schema } = whole;
    const name = prefix === undefined ? field.key : `${prefix}[${field.key}]`;
    const { nested, collection } = field;
    if (nested && !collection && !nested.discriminator) {
      if (path.some(({ dto }) => dto === nested.plan.dto)) return [];
      return parametersOf(schemas, place, [...path, nested.plan], name, needed && required);
    }
    const isDeep = place === 'query' && (nested !== undefined || schema['type'] === 'object');
    return [
      {
        name,
        in: place,
        required: place === 'path' || (needed && required),
        description: description as string | undefined,
        schema,
        ...(isDeep && { style: 'deepObject', explode: true }),
      },
    ];
  });
}

export function resourceInput(schemas: NamedSchemas, { body, bulk, list }: ResourcePlan): Input {
  const shape = body!.shape();
  const { key, mode = 'create' } = shape.input;
  const plan = shape.plan(mode);
  if (!bulk) {
    const required = mode === 'create' && relationRules(shape).some((each) => each.required);
    return { source: 'body', key, mode, plan, required, schema: itemSchema(schemas, shape, mode) };
  }
  const { create, update } = bulk.bodies;
  const items = [
    ...(update ? [namedItemSchema(schemas, update.shape(), bulk.by)] : []),
    ...(create ? [itemSchema(schemas, create.shape(), 'create')] : []),
  ];
  const { bulkItems } = list.settings.limits;
  const schema = {
    type: 'array',
    items: items.length > 1 ? { anyOf: items } : items[0],
    ...(bulkItems < Infinity && { maxItems: bulkItems }),
  };
  return { source: 'body', key: undefined, mode: 'create', plan, required: true, schema };
}
