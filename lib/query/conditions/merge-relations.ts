import { and, not, or, type Condition } from './condition';

export type Some = Extract<Condition, { kind: 'some' }>;

/** How many tests of one relation get their own subquery, which can start from an index. Further tests share one. */
const KEPT_APART = 2;

/** Merges tests of the same relation: "some row passes A, or some row passes B" becomes "some row passes A or B". */
export function mergeRelations(condition: Condition): Condition {
  if (condition.kind === 'not') return not(mergeRelations(condition.condition));
  if (condition.kind === 'some') return { ...condition, condition: mergeRelations(condition.condition) };
  if (condition.kind !== 'and' && condition.kind !== 'or') return condition;

  const members: Condition[] = [];
  for (const member of condition.conditions) {
    const at = someIn(member) ? members.findIndex((other) => mergeTwo(condition.kind, other, member)) : -1;
    if (at < 0) members.push(member);
    else members[at] = mergeTwo(condition.kind, members[at]!, member)!;
  }
  return (condition.kind === 'and' ? and : or)(members.map(mergeRelations));
}

function mergeTwo(kind: 'and' | 'or', left: Condition, right: Condition): Condition | undefined {
  const [first, second] = [someIn(left), someIn(right)];
  if (!first || first.relation !== second?.relation || first.scoped !== second.scoped || left.kind !== right.kind)
    return undefined;
  const isEither = (kind === 'or') === (left.kind === 'some');
  // Two children may each pass one test, while none passes both.
  if (!isEither && first.relation.many) return undefined;
  const merged = { ...first, condition: (isEither ? or : and)([first.condition, second.condition]) };
  return left.kind === 'not' ? not(merged) : merged;
}

/** The `some` node of a condition that is a test of a relation, or the negation of one. */
export function someIn(condition: Condition): Some | undefined {
  const inner = condition.kind === 'not' ? condition.condition : condition;
  return inner.kind === 'some' ? inner : undefined;
}

/** Splits a group's members into single conditions, and lists of conditions that can share one subquery. */
export function sharingSubqueries(members: readonly Condition[]): (Condition | Condition[])[] {
  if (members.length <= KEPT_APART + 1) return members as Condition[];
  const sorted: (Condition | Condition[])[] = [];
  const seen = new Map<unknown, { count: number; shared: Condition[] }>();
  for (const member of members) {
    const test = someIn(member);
    if (!test?.relation.many || !test.scoped || subqueryCost(test.condition) > 0) {
      sorted.push(member);
      continue;
    }
    const group = seen.get(test.relation) ?? { count: 0, shared: [] };
    seen.set(test.relation, group);
    if (++group.count <= KEPT_APART) sorted.push(member);
    else if (group.shared.push(member) === 1) sorted.push(group.shared);
  }
  return sorted;
}

/** How many subqueries a condition needs. One inside another counts double, since it may run for each child. */
export function subqueryCost(condition: Condition): number {
  if (condition.kind === 'not') return subqueryCost(condition.condition);
  if (condition.kind === 'some')
    return condition.relation.many ? 1 + 2 * subqueryCost(condition.condition) : subqueryCost(condition.condition);
  if ('field' in condition) return Number('relation' in (condition.field.derivation ?? {}));
  if (condition.kind === 'raw') return 0;
  return sharingSubqueries(condition.conditions).reduce(
    (sum, each) => sum + (Array.isArray(each) ? 1 : subqueryCost(each)),
    0,
  );
}
