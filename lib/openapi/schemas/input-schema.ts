import { isDeepStrictEqual } from 'node:util';
import type { Schema } from '../../syntaxes/syntax';
import type { FieldPlan, NestedPlan, ObjectPlan } from '../../validation/plan/plan';
import type { BodyMode } from '../../validation/validation.options';
import { fieldSchema } from './field-schema';
import type { Form, NamedSchemas } from './named-schemas';
import { objectSchema, type Property } from './object-schema';

const forms: Record<BodyMode, Form> = { create: 'Create', replace: 'Replace', update: 'Update' };

/**
 * A reference to the schema of what a validation plan accepts. Only a body has a mode.
 *
 * @param own the object that the schema is cached under, and any properties to add to the plan's.
 */
export function inputSchema(
  schemas: NamedSchemas,
  plan: ObjectPlan,
  mode: BodyMode | undefined,
  own?: { readonly source: object; readonly further: () => Property[] },
): Schema {
  return schemas.ofDto(plan.dto, mode ? forms[mode] : 'Input', own?.source ?? plan, () => ({
    ...objectSchema([
      ...plan.fields.map((field) => inputProperty(schemas, plan, field, mode)),
      ...(own?.further() ?? []),
    ]),
    ...(plan.knownKeys && { additionalProperties: false }),
  }));
}

export function inputProperty(
  schemas: NamedSchemas,
  plan: ObjectPlan,
  { field, key, required, nullable, rules, conditions, nested, collection, multidimensional }: FieldPlan,
  mode: BodyMode | undefined,
): Property {
  const [initial, again] = [plan.create()[field.name], plan.create()[field.name]];
  const schema = fieldSchema(field, {
    dto: plan.dto,
    inUrl: mode === undefined,
    // A URL cannot express null.
    nullable: nullable && mode !== undefined,
    constraints: rules
      .filter(({ condition }) => !condition)
      .map(({ name, constraints, each }) => ({ name, values: constraints ?? [], each })),
    nested: nested && nestedSchema(schemas, nested, mode),
    collection: multidimensional ? 'matrix' : collection,
    default: isConstant(initial) && isDeepStrictEqual(initial, again) ? initial : undefined,
  });
  return {
    name: key,
    schema,
    required: required && conditions.length === 0 && initial === undefined && !field.writeRule,
  };
}

function nestedSchema(schemas: NamedSchemas, { plan, discriminator }: NestedPlan, mode: BodyMode | undefined): Schema {
  if (!discriminator) return inputSchema(schemas, plan, mode);
  const subtypes = [...discriminator.plans].map(([value, subtype]) => ({
    allOf: [
      inputSchema(schemas, subtype, mode),
      objectSchema([{ name: discriminator.property, required: true, schema: { type: typeof value, enum: [value] } }]),
    ],
  }));
  return { oneOf: subtypes };
}

/** A default such as `new Date()` would make every document differ from the last. */
function isConstant(value: unknown): boolean {
  return Array.isArray(value) ? value.every(isConstant) : ['string', 'number', 'boolean'].includes(typeof value);
}
