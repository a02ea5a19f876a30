import { pluginMetadata } from '../../platform/swagger/plugin-metadata';
import { readRulesOf } from '../../query/access/field-rules';
import type { Class, Constraint, Field } from '../../query/fields/contract';
import { writtenThrough } from '../../query/fields/derived-fields';
import { withConstraints } from '../../syntaxes/constraint-keywords';
import type { Schema } from '../../syntaxes/syntax';
import { valueSchema } from '../../syntaxes/value-schema';
import { needsInWords } from '../needs-in-words';
import { nullable } from './nullable';
import { annotated, objectSchema } from './object-schema';

/** What a field's schema depends on besides the field. A request and a response differ in these. */
export interface FieldUse {
  readonly dto?: Class;
  readonly inUrl?: boolean;
  readonly nullable: boolean;
  readonly constraints: readonly Constraint[];
  /** The schema of its nested DTO. */
  readonly nested?: Schema | undefined;
  /** @default 'array' if the field is one */
  readonly collection?: 'array' | 'set' | 'map' | 'matrix' | undefined;
  readonly default?: unknown;
}

/** The options of `@ApiProperty` that are not schema keywords, or that the contract has already read. */
const NO_KEYWORDS =
  /^(type|isArray|required|selfRequired|name|nullable|enum|enumName|enumSchema|link|exampleMaxDepth)$/;
const OF_ITEMS =
  /^(format|pattern|(min|max)(imum|Length)|exclusiveM..imum|multipleOf|(one|any|all)Of|properties|additionalProperties|discriminator|x-enumNames)$/;

export function fieldSchema(field: Field, use: FieldUse): Schema {
  const { collection = field.array ? 'array' : undefined, constraints } = use;
  const own = Object.entries(field.swagger ?? {}).filter(([key]) => !NO_KEYWORDS.test(key));
  const ofItem = Object.fromEntries(own.filter(([key]) => OF_ITEMS.test(key)));
  const { items: ownItems, examples, ...ofField } = Object.fromEntries(own.filter(([key]) => !OF_ITEMS.test(key)));

  const inferred = itemSchema(field, use);
  const constrained = withConstraints(inferred, collection ? constraints.filter(({ each }) => each) : constraints);
  const item = overridden(constrained, { ...ofItem, ...(field.type !== 'enum' && (ownItems as Schema)) });
  const whole = collection
    ? withConstraints(
        collect(item, collection),
        constraints.filter(({ each }) => !each),
      )
    : item;

  const plugin = (use.dto && pluginMetadata(use.dto, field.name)) ?? {};
  return annotated(use.nullable ? nullable(whole) : whole, {
    default: use.default,
    example: Object.values(examples ?? {}).map(exampleValue)[0] ?? plugin['example'],
    deprecated: plugin['deprecated'],
    readOnly: field.readOnly || (field.derivation?.kind === 'related' && !writtenThrough(field)) || undefined,
    writeOnly: field.writeOnly || undefined,
    ...ofField,
    description:
      [field.description ?? plugin['description'], ...ruleNotes(field)].filter(Boolean).join(' ') || undefined,
  });
}

function ruleNotes(field: Field): string[] {
  const rules = [
    ...readRulesOf(field).map((rule) => ['Reading', rule] as const),
    ...(field.writeRule ? [['Changing', field.writeRule] as const] : []),
  ];
  return rules.map(([use, rule]) => `${use} it needs ${needsInWords(rule) || 'a signed-in caller'}.`);
}

function itemSchema(field: Field, { nested, constraints, inUrl }: FieldUse): Schema {
  if (nested) return nested;
  const enumName = field.swagger?.['enumName'] as string | undefined;
  if (enumName) return { $ref: `#/components/schemas/${enumName}` };
  // Without an example, Swagger UI makes up dozens of digits from the pattern. A URL parameter gets none, because
  // Swagger UI would send it by default.
  if ((field.type === 'decimal' || field.type === 'bigint') && !inUrl) {
    return { ...valueSchema(field), example: (1).toFixed(field.type === 'bigint' ? 0 : (field.scale ?? 1)) };
  }
  if (field.type !== 'json' || field.nested) return valueSchema(field);
  if (field.children.size === 0) {
    const isObject = field.swagger?.['type'] === 'object' || constraints.some(({ name }) => name === 'isObject');
    return isObject ? { type: 'object', additionalProperties: true } : {};
  }
  const paths = [...field.children.values()].map((child) => ({
    name: child.name,
    schema: fieldSchema(child, { nullable: true, constraints: [] }),
    required: false,
  }));
  return { ...objectSchema(paths), additionalProperties: true };
}

/** The user's own `$ref`, `oneOf`, `anyOf` or `allOf` replaces the inferred schema. Other keywords are added to it. */
function overridden(inferred: Schema, own: Schema): Schema {
  return ['$ref', 'oneOf', 'anyOf', 'allOf'].some((keyword) => keyword in own) ? own : annotated(inferred, own);
}

function collect(items: Schema, collection: NonNullable<FieldUse['collection']>): Schema {
  if (collection === 'map') return { type: 'object', additionalProperties: items };
  return { type: 'array', items: collection === 'matrix' ? { type: 'array', items } : items };
}

function exampleValue(example: unknown): unknown {
  return (example as { value?: unknown } | null)?.value ?? example;
}
