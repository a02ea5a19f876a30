import type { Contract, SortKey, SortRule } from '../query/contract';
import { DeclarationError } from '../query/errors';
import { isSecret, nameOf } from '../query/field-path';
import { sortKey } from '../query/named-paths';
import { parseSort } from '../query/order';
import { ofKind, type Recorded } from './declarations';
import type { SortRuleOptions } from './decorators/sortable.decorator';
import { leavesOf, nestedFields } from './nested-fields';
import type { Property } from './properties';

export function buildSorts(
  contract: Contract,
  properties: readonly Property[],
  onClass: readonly Recorded[],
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
  { name, asc, desc, nulls, default: direction }: Partial<SortRuleOptions>,
): SortRule {
  const fail = (problem: string, fix: string) =>
    new DeclarationError(`${contract.name}.${name ?? '@Sortable'}`, problem, fix);
  if (!name || !asc?.length)
    throw fail('a sort on the class is incomplete', "Give it a name and its keys, as in asc: ['status', '-name']");
  if (direction !== undefined && direction !== 'asc' && direction !== 'desc')
    throw fail('its default is no direction', "Use 'asc' or 'desc'");

  const keys = (items: readonly string[]): SortKey[] =>
    items.map((item) => {
      const key = sortKey(contract, item, nulls === 'first');
      if (isSecret(key.field))
        throw fail(`sorting would reveal "${nameOf(key)}"`, 'Leave out hidden and write-only fields');
      return key;
    });
  const ascending = keys(asc);
  const descending = desc ? keys(desc) : ascending.map((key) => ({ ...key, descending: !key.descending }));
  return Object.freeze({ name, asc: ascending, desc: descending, default: direction });
}
