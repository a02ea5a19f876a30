import type { Counter } from '../rate-limit/counters';
import { isSameLimit } from '../rate-limit/limits-of';
import { allLimits, type LimitsPlan } from '../rate-limit/plan-limits';

/** An export shares the rate limit counters of its list, and adds its own limits that the list lacks. */
export function exportLimits(own: LimitsPlan | undefined, list: LimitsPlan | undefined): LimitsPlan | undefined {
  if (!own || !list) return own ?? list;
  const isShared = (counter: Counter) =>
    list.counters.some((each) => isSameLimit(each, counter) && each.by === counter.by);
  return allLimits([list, { ...own, counters: own.counters.filter((counter) => !isShared(counter)) }]);
}
