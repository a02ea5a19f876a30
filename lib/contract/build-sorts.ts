import { DeclarationError } from '../query/errors/errors';
import type { Contract, SortKey, SortRule } from '../query/fields/contract';
import { isSecret, nameOf } from '../query/fields/field-path';
import { sortKey } from '../query/fields/named-paths';
import { parseSort } from '../query/paging/order';
import { ofKind, type RecordedDeclaration } from './declarations';
import { leavesOf, nestedFields } from './nested-fields';
import type { SortRuleOptions } from './options/sort-options';
import type { Property } from './properties';

export function buildSorts(
  contract: Contract,
  properties: readonly Property[],
  onClass: readonly RecordedDeclaration[],
): Map<string, SortRule> {
  const rules: Partial<SortRuleOptions>[] = [];
  for (const { field, declarations } of nestedFields(contract, properties)) {
    const options = ofKind(declarations, 'sort').at(-1)?.options;
    if (!options) continue;
    const paths = leavesOf(field).filter((path) => !path.array);
    for (const target of paths.length > 0 ? paths : [field]) {
      const name = nameOf({ relations: [], field: target });
      rules.push({ ...options, name, asc: [name] });
    }
  }

  const omitted = (item: string) =>
    properties.some((property) => property.omitted && property.name === parseSort(item).field.split('.')[0]);
  for (const { options } of ofKind(onClass, 'sort')) {
    if (![...(options.asc ?? []), ...(options.desc ?? [])].some(omitted)) rules.push(options);
  }
  return new Map(rules.map((options) => buildRule(contract, options)).map((rule) => [rule.name, rule]));
}

function buildRule(
  contract: Contract,
  { name, asc, desc, nulls, default: byDefault, direction }: Partial<SortRuleOptions>,
): SortRule {
  const fail = (problem: string, fix: string) =>
    new DeclarationError(`${contract.name}.${name ?? '@Sortable'}`, problem, fix);
  if (!name || !asc?.length)
    throw fail('a sort on the class is incomplete', "Give it a name and its keys, as in asc: ['status', '-name']");
  const isDirection = (given: unknown) => given === undefined || given === 'asc' || given === 'desc';
  if (!isDirection(byDefault)) throw fail('its default is no direction', "Use 'asc' or 'desc'");
  if (!isDirection(direction)) throw fail(`"${String(direction)}" is no direction`, "Use 'asc' or 'desc'");

  const keys = (items: readonly string[]): SortKey[] =>
    items.map((item) => {
      const key = sortKey(contract, item, nulls === 'first');
      if (isSecret(key.field))
        throw fail(`sorting would reveal "${nameOf(key)}"`, 'Leave out hidden and write-only fields');
      return key;
    });
  const ascending = keys(asc);
  const descending = desc ? keys(desc) : ascending.map((key) => ({ ...key, descending: !key.descending }));
  return Object.freeze({ name, asc: ascending, desc: descending, default: byDefault, direction });
}
