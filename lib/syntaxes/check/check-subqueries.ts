import { and, TRUE } from '../../query/conditions/condition';
import { mergeRelations, subqueryCost } from '../../query/conditions/merge-relations';
import type { ClientCondition } from '../../query/rows/facets';
import type { Checker } from './checker';

/** Merges a client's tests of relations into as few subqueries as possible, and checks them against their limit. */
export function checkSubqueries(checker: Checker, parts: ClientCondition['parts'], property: string): ClientCondition {
  const whole = mergeRelations(and(parts.map(({ condition }) => condition)));
  return checker.spendSubqueries(subqueryCost(whole), property) ? { whole, parts } : { whole: TRUE, parts: [] };
}
