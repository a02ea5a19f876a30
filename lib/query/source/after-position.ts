import { and, FALSE, not, or, some, type Condition } from '../conditions/condition';
import type { SortKey } from '../fields/contract';
import { canonical } from '../in-memory/read-row';
import type { Position } from '../paging/paginator';

/** The condition that a row comes after a position in some order. */
export function afterPosition(keys: readonly SortKey[], position: Position): Condition {
  const steps = keys.map(({ relations, field, descending, nullsFirst }, at) => {
    const present = some(relations, { kind: 'present', field });
    if (position[at] == null) return { equal: not(present), beyond: nullsFirst ? present : FALSE };
    const value = canonical(field, position[at]);
    const past = some(relations, { kind: 'compare', field, comparator: descending ? '<' : '>', value });
    return {
      equal: some(relations, { kind: 'in', field, values: [value] }),
      beyond: nullsFirst ? past : or([past, not(present)]),
    };
  });
  return or(steps.map(({ beyond }, at) => and([...steps.slice(0, at).map(({ equal }) => equal), beyond])));
}
