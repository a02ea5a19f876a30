import type { Issue } from '../errors/errors';
import type { Contract, FieldPath, Filter } from '../fields/contract';
import { nameOf } from '../fields/field-path';
import type { FilterUse } from './filter-condition';

const required = new WeakMap<Contract, readonly Filter[]>();

/** The filters that a list request must have. A filter is not required if a nested route's path fixes its fields. */
export function requiredFilters(contract: Contract, fixed: readonly FieldPath[] = []): readonly Filter[] {
  let all = required.get(contract);
  if (!all) required.set(contract, (all = [...contract.filters.values()].filter((filter) => filter.required)));
  const isFixed = (target: FieldPath) => fixed.some((path) => nameOf(path) === nameOf(target));
  return fixed.length > 0 ? all.filter(({ targets }) => targets.length === 0 || !targets.every(isFixed)) : all;
}

/** Whether an operator can satisfy a required filter. A negation cannot, since it only excludes some rows. */
export function canSatisfy(operator: string, negation: FilterUse['negation']): boolean {
  return negation === undefined && operator !== 'ne' && operator !== 'nin';
}

/**
 * Whether a use satisfies a required filter. "Is not NULL" and "contains ''" do not, as they match nearly every row.
 */
export function satisfies({ filter, relations, operator, operands, negation }: FilterUse, wanted: Filter): boolean {
  if (filter !== wanted || relations.length > 0 || !canSatisfy(operator, negation)) return false;
  if (operator === 'null') return !operands.includes(false);
  return ['eq', 'in', 'ieq', 'has'].includes(operator) || !operands.includes('');
}

/** @param mayBeSent whether the request may have the filter in a way that does not count. */
export function requiredIssue({ name }: Filter, mayBeSent: boolean): Issue {
  const message = `${name} is required${mayBeSent ? ', outside any "or" or negation' : ''}`;
  return { property: name, message, code: 'required' };
}
