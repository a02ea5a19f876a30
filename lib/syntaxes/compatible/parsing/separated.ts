import type { ParameterDescription, Schema } from '../../syntax';

/** A parameter whose list, if it takes one, is a single value with a separator that OpenAPI has no style for. */
export function separated(name: string, schema: Schema, separator: string): ParameterDescription {
  if (schema['type'] !== 'array') return { name, schema };
  const description = `${schema['maxItems'] === 2 ? 'Both ends' : 'Values'}, separated by \`${separator}\`.`;
  const item = exampleOf(schema['items'] as Schema);
  return { name, description, schema: { type: 'string', example: [item, item].join(separator) } };
}

const examples: Readonly<Record<string, string>> = {
  boolean: 'true',
  date: '2026-01-31',
  'date-time': '2026-01-31T12:00:00Z',
  uuid: '123e4567-e89b-42d3-a456-426614174000',
  byte: 'YQ==',
};

/** A value that fits the schema of a filter, as text. */
export function exampleOf(schema: Schema): string {
  const [member] = (schema['enum'] ?? []) as (string | number)[];
  return String(member ?? examples[(schema['format'] ?? schema['type']) as string] ?? 1);
}
