import { and, TRUE } from '../../query/conditions/condition';
import { mergeRelations, subqueryCost } from '../../query/conditions/merge-relations';
import type { ClientCondition } from '../../query/rows/facets';
import type { Checker } from './checker';

/** A client's conditions with as few tests of relations as say the same, if those are within their limit. */
export function checkSubqueries(checker: Checker, parts: ClientCondition['parts'], property: string): ClientCondition {
  const whole = mergeRelations(and(parts.map(({ condition }) => condition)));
  return checker.spendSubqueries(subqueryCost(whole), property) ? { whole, parts } : { whole: TRUE, parts: [] };
}
