import type { Schema } from '../../syntaxes/syntax';

/** Accepts only `null`. It is a named schema, because client generators misread it when it is inlined in an `anyOf`. */
export const NULL_SCHEMA: Schema = { type: 'string', nullable: true, enum: [null] };

/** `NamedSchemas` reserves its first entry for `NULL_SCHEMA`. */
const NULL_REFERENCE: Schema = { $ref: 'apivalk-schema:0' };

/** Lets a schema accept `null`. In OpenAPI 3.0, `nullable` widens only the `type` beside it. */
export function nullable(schema: Schema): Schema {
  if (['$ref', 'allOf', 'oneOf', 'anyOf'].some((keyword) => keyword in schema)) {
    return { anyOf: [schema, NULL_REFERENCE] };
  }
  const members = schema['enum'] as unknown[] | undefined;
  return {
    ...schema,
    ...(schema['type'] !== undefined && { nullable: true }),
    ...(members && !members.includes(null) && { enum: [...members, null] }),
  };
}
