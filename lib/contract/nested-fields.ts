import { outputRulesOf } from '../platform/class-transformer/rules';
import { DeclarationError } from '../query/errors/errors';
import type { Contract, Field } from '../query/fields/contract';
import { isSecret } from '../query/fields/field-path';
import type { RecordedDeclaration } from './declarations';
import { propertiesOf, type Property } from './properties';

export interface DeclaredField {
  readonly field: Field;
  readonly declarations: readonly RecordedDeclaration[];
}

const decorators: Partial<Record<RecordedDeclaration['kind'], string>> = {
  filter: '@ApiFilter',
  sort: '@Sortable',
  search: '@Searchable',
};

/** The fields that clients may query, with their decorators: the DTO's own, and those of its nested DTOs. */
export function nestedFields(
  contract: Contract,
  properties: readonly Property[],
  fields = contract.fields,
  above: readonly Contract[] = [],
): DeclaredField[] {
  return properties.flatMap(({ name, declarations, omitted }) => {
    const field = fields.get(name);
    if (!field || omitted) return [];
    if (isSecret(field)) {
      refuseQueries(contract, field, declarations);
      return [];
    }
    const { nested } = field;
    const inside = nested && !field.array && nested !== contract && !above.includes(nested);
    return [
      { field, declarations },
      ...(inside
        ? nestedFields(nested, propertiesOf(nested.dto).properties, field.children, [...above, contract])
        : []),
    ];
  });
}

// A subclass may hide a field that its parent lets clients query. Doing both in one class is a contradiction.
function refuseQueries(contract: Contract, field: Field, declarations: readonly RecordedDeclaration[]): void {
  const hiding = declarations.findLast(
    (recorded) => recorded.kind === 'field' && (recorded.options.hidden ?? recorded.options.writeOnly),
  );
  const revealing = declarations.find(
    ({ kind, owner, sequence }) =>
      decorators[kind] && (!hiding || owner === hiding.owner || sequence > hiding.sequence),
  );
  if (!revealing) return;
  const { withheldBy } = outputRulesOf(contract.dto, field.name);
  // An `@Exclude` in a subclass is like `hidden` there.
  if (withheldBy && !outputRulesOf(revealing.owner, field.name).withheldBy) return;
  const secret = withheldBy
    ? `field that ${withheldBy} keeps out of responses`
    : `${field.hidden ? 'hidden' : 'write-only'} field`;
  const problem = `${decorators[revealing.kind]} would reveal a ${secret}`;
  throw new DeclarationError(
    `${contract.name}.${field.name}`,
    problem,
    'Remove it; code can still use the field in where() and orderBy()',
  );
}

/** The declared paths of a JSON field. */
export function leavesOf(field: Field): Field[] {
  if (field.nested) return [];
  return [...field.children.values()].flatMap((child) => (child.children.size > 0 ? leavesOf(child) : [child]));
}
