import { readRulesOf } from '../query/access/field-rules';
import { DeclarationError } from '../query/errors/errors';
import type { Contract, Field, Relation } from '../query/fields/contract';
import { hasColumn } from '../query/fields/derived-fields';
import { isSecret } from '../query/fields/field-path';
import { defaultOrder } from '../query/paging/order';

/** Reports the mistakes in a DTO's derived fields, guarded fields and written relations. */
export function verifyRules(contract: Contract): void {
  const fail = ({ name }: Field | Relation, problem: string, fix: string) =>
    new DeclarationError(`${contract.name}.${name}`, problem, fix);

  for (const field of contract.fields.values()) {
    const mistake = mistakeIn(contract, field);
    if (mistake) throw fail(field, ...mistake);
  }
  const guarded = defaultOrder(contract).keys.find(({ field }) => readRulesOf(field).length > 0);
  if (guarded)
    throw fail(
      guarded.field,
      'the id and the default order are shown to all, so it cannot be guarded',
      'Remove its authorize',
    );

  for (const relation of contract.relations.values()) {
    const { by, target } = relation;
    const key = by === undefined ? undefined : target.fields.get(by);
    if (by !== undefined && (!key || !hasColumn(key) || key.array || key.type === 'json'))
      throw fail(relation, `"${by}" is no single, stored field of ${target.name}`, 'Name a unique one in by');
    if (key && (isSecret(key) || key.readRule))
      throw fail(relation, `linking by "${by}" would reveal its values`, 'Name a field that every caller can read');
  }
}

function mistakeIn(contract: Contract, field: Field): [problem: string, fix: string] | undefined {
  const { derivation } = field;
  if (field.nested && hasRulesInside(field.nested, []))
    return [
      'a field inside it is guarded or derived',
      'Put authorize on the whole field, and derive fields on the DTO itself',
    ];
  if (!derivation) return undefined;
  if (contract.id.includes(field)) return ['an id cannot be derived', 'Use a stored field'];
  if (field.children.size > 0 && !field.array && derivation.kind !== 'virtual' && isQueried(contract, field))
    return ['the fields inside a derived one cannot be filtered or sorted', 'Derive each of them'];
  if (derivation.kind === 'virtual' && isQueried(contract, field))
    return ['a virtual field has no value to filter, sort or search by', 'Use a computed field'];
  if (derivation.kind !== 'related') return undefined;

  const { relations, field: target } = derivation;
  const many = relations.filter((relation) => relation.many).length;
  if (many + Number(target.array) > 1)
    return ['its from leads to lists of lists', 'Go through one to-many relation at most'];
  const isArray = many > 0 || target.array;
  const isAlike = [field, target].every(({ type }) => type === 'integer' || type === 'number');
  if (field.array === isArray && (field.type === target.type || isAlike)) return undefined;
  return ['its type is not that of its from', `Give it type: ${isArray ? `['${target.type}']` : `'${target.type}'`}`];
}

function isQueried({ filters, sorts, searchable }: Contract, field: Field): boolean {
  const isWithin = (inner: Field | undefined): boolean =>
    inner !== undefined && (inner === field || isWithin(inner.parent));
  const paths = [
    ...[...filters.values()].flatMap(({ targets }) => targets),
    ...[...sorts.values()].flatMap(({ asc }) => asc),
  ];
  return [...searchable, ...paths.map((path) => path.field)].some(isWithin);
}

function hasRulesInside(contract: Contract, above: readonly Contract[]): boolean {
  return (
    !above.includes(contract) &&
    [...contract.fields.values()].some(
      ({ readRule, writeRule, derivation, nested }) =>
        readRule ??
        writeRule ??
        (derivation && derivation.kind !== 'related' ? true : nested && hasRulesInside(nested, [...above, contract])),
    )
  );
}
