import type { Schema } from '../../syntaxes/syntax';

/** Lets a schema accept `null`. In OpenAPI 3.0, `nullable` widens only the `type` beside it. */
export function nullable(schema: Schema): Schema {
  if (['$ref', 'allOf', 'oneOf', 'anyOf'].some((keyword) => keyword in schema)) {
    return { anyOf: [schema, { type: 'object', nullable: true, enum: [null] }] };
  }
  const members = schema['enum'] as unknown[] | undefined;
  return {
    ...schema,
    ...(schema['type'] !== undefined && { nullable: true }),
    ...(members && !members.includes(null) && { enum: [...members, null] }),
  };
}
