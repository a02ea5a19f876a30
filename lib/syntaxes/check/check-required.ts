import type { FilterUse } from '../../query/conditions/filter-condition';
import { requiredIssue, satisfies } from '../../query/conditions/required-filters';
import type { Filter } from '../../query/fields/contract';
import type { CheckedFilters } from './check-filters';
import type { Checker } from './checker';

/** The required filters that a request lacks. */
export function checkRequired(
  checker: Checker,
  required: readonly Filter[],
  uses: readonly FilterUse[],
  { beyondUses }: CheckedFilters,
): Filter[] {
  const missing = required.filter((filter) => !uses.some((use) => satisfies(use, filter)));
  for (const filter of missing) {
    // The filter was sent with an invalid value, and that error is more precise.
    if (checker.issues.some(({ property }) => property === filter.name)) continue;
    checker.report([requiredIssue(filter, beyondUses !== undefined || uses.some((use) => use.filter === filter))]);
  }
  return missing;
}
