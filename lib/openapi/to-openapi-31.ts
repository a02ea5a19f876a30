type Node = Record<string, unknown>;

/** The values of these keywords are the user's data, not schemas. */
const DATA = /^(example|examples|default|const|enum|x-.*)$/;
/** The keys under these keywords are names, which may look like keywords themselves. */
const BY_NAME = /^(properties|patternProperties|schemas|responses|headers|requestBodies|webhooks|callbacks)$/;

/** Rewrites, in place, the schema keywords that OpenAPI 3.1 changed. Swagger 11 leaves them as they are. */
export function toOpenApi31(document: { components?: { schemas?: Node } }): void {
  const schemas = document.components?.schemas ?? {};
  // `type: 'null'` needs no name.
  const nullName = Object.keys(schemas).find((name) => /^Null(_\d+)?$/.test(name) && isOnlyNull(schemas[name] as Node));
  if (nullName) delete schemas[nullName];
  convert(document, nullName && `#/components/schemas/${nullName}`, false);
}

function isOnlyNull({ enum: members, type }: Node): boolean {
  return type === 'null' || (Array.isArray(members) && members.length === 1 && members[0] === null);
}

function convert(node: unknown, nullReference: string | undefined, byName: boolean): void {
  if (typeof node !== 'object' || node === null) return;
  for (const [key, child] of Object.entries(node)) {
    if (byName || !DATA.test(key)) convert(child, nullReference, !byName && BY_NAME.test(key));
  }
  if (byName) return;
  if (nullReference && (node as Node)['$ref'] === nullReference) {
    delete (node as Node)['$ref'];
    (node as Node)['type'] = 'null';
  }
  convertNullable(node as Node);
  convertBound(node as Node, 'minimum', 'exclusiveMinimum');
  convertBound(node as Node, 'maximum', 'exclusiveMaximum');
}

function convertNullable(schema: Node): void {
  const { nullable, type, enum: members } = schema;
  if (typeof nullable === 'boolean') delete schema['nullable'];
  if (isOnlyNull(schema)) {
    delete schema['enum'];
    schema['type'] = 'null';
    return;
  }
  if (nullable !== true) return;

  const structure = ['$ref', 'allOf', 'oneOf', 'anyOf'].filter((keyword) => keyword in schema);
  if (structure.length > 0) {
    const inner = Object.fromEntries(structure.map((keyword) => [keyword, schema[keyword]]));
    for (const keyword of [...structure, 'type']) delete schema[keyword];
    schema['anyOf'] = [inner, { type: 'null' }];
    return;
  }
  if (typeof type === 'string') schema['type'] = [type, 'null'];
  if (Array.isArray(members) && !members.includes(null)) schema['enum'] = [...(members as unknown[]), null];
}

function convertBound(schema: Node, inclusive: string, exclusive: string): void {
  if (schema[exclusive] === true && inclusive in schema) {
    schema[exclusive] = schema[inclusive];
    delete schema[inclusive];
  } else if (typeof schema[exclusive] === 'boolean') delete schema[exclusive];
}
