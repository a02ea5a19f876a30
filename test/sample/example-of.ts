const formats: Record<string, string> = { date: '2024-02-29', 'date-time': '2024-02-29T12:00:00Z' };

/** A value that an OpenAPI schema allows, with all the properties that a client may send or only the required ones. */
export function exampleOf(given: any, document: any, properties: 'all' | 'required' = 'all'): any {
  const schema = given.$ref ? document.components.schemas[given.$ref.split('/').pop()] : given;
  const inner = (part: any) => exampleOf(part, document, properties);
  const [first] = schema.allOf ?? schema.oneOf ?? schema.anyOf ?? [];
  if (schema.example !== undefined) return schema.example;
  if (schema.enum) return schema.enum[0];
  if (first) return inner(first);

  switch (schema.type) {
    case 'object':
      return Object.fromEntries(
        Object.entries<any>(schema.properties ?? {})
          .filter(([name, { readOnly }]) => !readOnly && (properties === 'all' || schema.required?.includes(name)))
          // These name related rows by their ids, which a document cannot know.
          .filter(([name]) => !(schema.properties.create && ['update', 'delete'].includes(name)))
          .map(([name, property]) => [name, inner(property)]),
      );
    case 'array':
      return Array.from({ length: schema.minItems || 1 }, () => inner(schema.items));
    case 'integer':
    case 'number':
      return schema.maximum ?? schema.minimum ?? 1;
    case 'boolean':
      return true;
    case 'string': {
      const longest = 'x'.repeat(schema.maxLength ?? 1);
      const pattern = new RegExp(schema.pattern ?? '');
      return formats[schema.format] ?? [longest, '1'].find((text) => pattern.test(text));
    }
    default:
      throw new Error(`No example for ${JSON.stringify(schema)}`);
  }
}
