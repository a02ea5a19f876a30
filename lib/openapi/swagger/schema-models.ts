import { ApiProperty } from '@nestjs/swagger';
import { contractOf } from '../../contract/contract-of';
import { keys } from '../../platform/swagger/keys';
import type { Class } from '../../query/fields/contract';
import type { NamedSchema } from '../schemas/named-schemas';

interface Model {
  readonly model: Class;
  readonly owner: Class | undefined;
  readonly references: readonly string[];
}

/** Swagger accepts named schemas only as classes, so each of our schemas gets a placeholder class. */
export class SchemaModels {
  private readonly models = new Map<string, Model>();

  constructor(schemas: ReadonlyMap<string, NamedSchema>) {
    for (const [reference, named] of schemas) {
      this.models.set(reference, { model: modelOf(named), owner: named.owner, references: referencesIn(named.schema) });
    }
  }

  /**
   * The models that a value refers to, directly or not. A document of only some modules then has only their schemas.
   */
  neededBy(value: unknown): Model[] {
    const references = new Set(referencesIn(value));
    for (const reference of references) this.models.get(reference)?.references.forEach((next) => references.add(next));
    return [...references].flatMap((reference) => this.models.get(reference) ?? []);
  }
}

/** The `@ApiSchema` metadata that gives a class exactly this schema. */
export function schemaMetadata({ name, schema }: NamedSchema): object[] {
  // Swagger gives every class `properties`, and generators then ignore an `enum` beside them.
  return [{ name, ...('enum' in schema && { properties: undefined }), ...schema }];
}

function modelOf(named: NamedSchema): Class {
  class Stand {}
  Reflect.defineMetadata(keys.schema, schemaMetadata(named), Stand);
  if (!named.owner) return Stand;

  // Swagger adds the schema of an `enumName` when it meets the property.
  const references = referencesIn(named.schema);
  for (const { name, swagger } of contractOf(named.owner).fields.values()) {
    const enumName = swagger?.['enumName'] as string | undefined;
    if (!enumName || !references.includes(`#/components/schemas/${enumName}`)) continue;
    ApiProperty({ type: String, required: false })(Stand.prototype, name);
    Reflect.defineMetadata(keys.property, { ...swagger, required: false }, Stand.prototype, name);
  }
  return Stand;
}

function referencesIn(value: unknown): string[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) =>
    key === '$ref' && typeof item === 'string' ? [item] : referencesIn(item),
  );
}
