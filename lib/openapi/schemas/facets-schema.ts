import type { FieldPath } from '../../query/fields/contract';
import { countedPath } from '../../query/rows/facets';
import { documentedFacets } from '../../syntaxes/documented-paths';
import type { ListDefinition, Schema } from '../../syntaxes/syntax';
import { valueSchema } from '../../syntaxes/value-schema';
import { nullable } from './nullable';
import { objectSchema } from './object-schema';

export function facetsSchema({ contract }: ListDefinition): Schema | undefined {
  const facets = documentedFacets(contract);
  if (facets.length === 0) return undefined;
  return objectSchema(
    facets.map(({ name, path }) => ({ name, schema: valuesSchema(countedPath(path)), required: false })),
  );
}

function valuesSchema({ relations, field }: FieldPath): Schema {
  const mayBeNull = field.nullable || field.derivation?.kind === 'related' || relations.at(-1)?.many === false;
  const items = objectSchema([
    { name: 'value', schema: mayBeNull ? nullable(valueSchema(field)) : valueSchema(field), required: true },
    { name: 'count', schema: { type: 'integer' }, required: true },
  ]);
  return { type: 'array', items };
}
