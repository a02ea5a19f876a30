import { readRulesOf } from '../../query/access/field-rules';
import type { Contract, Field, Mode, Relation } from '../../query/fields/contract';
import { listsRelated } from '../../query/fields/derived-fields';
import { sentFields } from '../../query/rows/selection';
import type { Schema } from '../../syntaxes/syntax';
import { fieldSchema } from './field-schema';
import type { Form, NamedSchemas } from './named-schemas';
import { nullable } from './nullable';
import { annotated, objectSchema, type Property } from './object-schema';

const forms: Record<Mode, Form> = { view: '', list: 'Item', delete: 'Deleted', create: 'Created', update: 'Updated' };

/**
 * A reference to the schema of a DTO's output in a mode. A row is `partial` if clients can pick `fields`.
 *
 * @param without the fields and relations that this route never sends.
 */
export function outputSchema(
  schemas: NamedSchemas,
  contract: Contract,
  mode: Mode,
  partial = false,
  without: readonly string[] = [],
): Schema {
  const ofField = (field: Field): Property => ({
    name: field.name,
    required: !partial && (!field.optional || listsRelated(field)) && readRulesOf(field).length === 0,
    schema: fieldSchema(field, {
      dto: contract.dto,
      nullable: field.nullable,
      // Escaping makes a text longer than the one that was validated.
      constraints: field.escapeHtml ? [] : field.constraints,
      nested: field.nested?.fields.size ? outputSchema(schemas, field.nested, mode) : undefined,
    }),
  });
  const ofRelation = ({ name, target, many, description, include, authorize, ...relation }: Relation): Property => {
    const row = outputSchema(schemas, target, 'list', partial);
    return {
      name,
      required: include === 'always' && !authorize,
      schema: annotated(many ? { type: 'array', items: row } : relation.nullable ? nullable(row) : row, {
        description,
      }),
    };
  };

  const form = partial ? (mode === 'list' ? 'PartialItem' : 'Partial') : forms[mode];
  return schemas.ofDto(contract.dto, form, without.length > 0 ? without : contract, () =>
    objectSchema(
      [
        ...sentFields(contract, mode).map(ofField),
        ...[...contract.relations.values()].filter(({ include }) => include).map(ofRelation),
      ].filter(({ name }) => !without.includes(name)),
    ),
  );
}
