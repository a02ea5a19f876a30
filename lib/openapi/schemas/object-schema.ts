import type { Schema } from '../../syntaxes/syntax';

export interface Property {
  readonly name: string;
  readonly schema: Schema;
  readonly required: boolean;
}

export function objectSchema(properties: readonly Property[]): Schema {
  const required = properties.filter((property) => property.required).map(({ name }) => name);
  return {
    type: 'object',
    properties: Object.fromEntries(properties.map(({ name, schema }) => [name, schema])),
    ...(required.length > 0 && { required }),
  };
}

/** Adds keywords to a schema. A `$ref` is wrapped in `allOf`, since OpenAPI 3.0 ignores keywords beside it. */
export function annotated(schema: Schema, keywords: Schema): Schema {
  const added = Object.entries(keywords).filter(([, value]) => value !== undefined);
  if (added.length === 0) return schema;
  return { ...('$ref' in schema ? { allOf: [schema] } : schema), ...Object.fromEntries(added) };
}
