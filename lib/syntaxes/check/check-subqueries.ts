import { TRUE, type Condition } from '../../query/conditions/condition';
import { mergeRelations, subqueryCost } from '../../query/conditions/merge-relations';
import type { Terms } from '../terms';
import type { Checker } from './checker';

/** A client's condition with as few tests of relations as say the same, if those are within their limit. */
export function checkSubqueries(checker: Checker, condition: Condition, { filters }: Terms): Condition {
  const merged = mergeRelations(condition);
  const parameter = filters?.length ? 'filter' : 'search';
  return checker.within('subqueries', subqueryCost(merged), checker.settings.parameters[parameter] || parameter)
    ? merged
    : TRUE;
}
