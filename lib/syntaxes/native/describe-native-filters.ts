import { allowedOperators, operandShape, takesList } from '../../query/conditions/operators';
import type { Filter, Relation } from '../../query/fields/contract';
import { nameOf } from '../../query/fields/field-path';
import type { ListSettings } from '../../query/list-settings';
import type { ValueShape } from '../../query/values/value-type';
import { documentedFilters } from '../documented-paths';
import { operandSchema } from '../operand-schema';
import type { ListDefinition, ParameterDescription } from '../syntax';

/** The parameters of each filter lie together, and so do those of each relation. */
export function describeNativeFilters({ contract, settings }: ListDefinition): ParameterDescription[] {
  const documented = documentedFilters(contract);
  const behind = (through: Relation | undefined) =>
    documented
      .filter(({ relation }) => relation === through)
      .flatMap(({ path, filter }) => describeFilter(path, filter, through !== undefined, settings));
  const relations = [...contract.relations.values()].filter(({ filter }) => filter);
  const own = behind(undefined);
  return [
    ...own,
    ...relations.flatMap((relation) => [
      ...(own.some(({ name }) => name === `${relation.name}[null]`)
        ? []
        : [{ name: `${relation.name}[null]`, description: 'Has none, or has some.', schema: { type: 'boolean' } }]),
      ...behind(relation),
    ]),
  ];
}

function describeFilter(
  path: string,
  filter: Filter,
  related: boolean,
  settings: ListSettings,
): ParameterDescription[] {
  const allowed = allowedOperators(filter, settings.operators);
  const first = allowed[0]!;
  const plain = describeOperator(path, filter, first, settings);
  const meaning = filter.targets.length > 0 && first !== 'eq' && `Compares by \`${first}\`.`;
  const description =
    [filter.description, meaning, filter.ignoresAccents && 'Accents do not count.'].filter(Boolean).join(' ') ||
    undefined;
  // The plain name is always there. A list of texts cannot be an array under it, since its items would be split.
  const takesItems = plain.name !== path;
  const bare = takesItems ? { name: path, schema: { type: 'string' } } : plain;

  const isAlias = allowed.length === 1 && !filter.targets.some((target) => nameOf(target) === filter.name);
  const named = allowed.filter((operator) => {
    if (operator === first) return takesItems || (operator !== 'eq' && !isAlias);
    return filter.operators !== undefined || (!related && matters(operator, filter));
  });
  return [
    { ...bare, description },
    ...named.map((operator) => describeOperator(`${path}[${operator}]`, filter, operator, settings)),
  ];
}

/** Whether to document a default operator. Those that are redundant or rarely useful for the field are left out. */
function matters(operator: string, { shape, targets }: Filter): boolean {
  if (targets.length === 0) return false;
  if (operator === 'null') return targets.some(({ field, relations }) => field.nullable || relations.length > 0);
  if (shape.type === 'boolean') return !['ne', 'in', 'nin'].includes(operator);
  return shape.type !== 'string' || !['gt', 'gte', 'lt', 'lte', 'between'].includes(operator);
}

function describeOperator(
  name: string,
  filter: Filter,
  operator: string,
  { operators }: ListSettings,
): ParameterDescription {
  const shape = operandShape(operator, filter.shape, operators);
  const description = operators.get(operator)?.description;
  const items = operandSchema(filter, operator, operators);
  if (!takesList(operator, operators)) return { name, description, schema: items };
  const schema = {
    type: 'array',
    items,
    ...(operator === 'between' && { minItems: 2, maxItems: 2 }),
  };
  // Clients do not quote an item that has a comma, so such items are sent one by one.
  return mayHoldComma(shape)
    ? { name: `${name}[]`, description, schema, explode: true }
    : { name, description, schema, explode: false };
}

function mayHoldComma({ type, members = [] }: ValueShape): boolean {
  return type === 'string' || type === 'binary' || members.some((member) => /[,"]/.test(String(member)));
}
