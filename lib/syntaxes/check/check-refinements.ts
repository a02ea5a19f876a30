import type { Contract, Relation } from '../../query/fields/contract';
import { isIncluded, type SelectedPath, type Selection } from '../../query/rows/selection';
import type { RefinementTerms } from '../terms';
import { checkFilters } from './check-filters';
import { checkOrder } from './check-order';
import { integer } from './check-paging';
import { checkSubqueries } from './check-subqueries';
import type { Checker } from './checker';
import { follow } from './follow';
import { quote } from './suggest';

/** The relations on a path, if the last is one that clients may refine. */
export function refinable(root: Contract, path: string): Relation[] | undefined {
  const { relations, rest } = follow(root, path, 'include');
  return rest === '' && relations.at(-1)?.refine ? relations : undefined;
}

/** @param selection what the request includes. */
export function checkRefinements(
  checker: Checker,
  selection: Selection,
  refinements: readonly RefinementTerms[],
): SelectedPath[] {
  return refinements.flatMap((terms) => checkRefinement(checker, selection, terms) ?? []);
}

function checkRefinement(checker: Checker, selection: Selection, terms: RefinementTerms): SelectedPath | undefined {
  const { path, property } = terms;
  const relations = refinable(selection.contract, path);
  if (!relations) return checker.fault(property, 'not_supported', `${quote(path)} cannot be refined`);
  if (!checker.admit(relations, property)) return undefined;
  if (!isIncluded(selection, relations))
    return checker.fault(property, 'invalid_value', `${property} refines ${path}, which the request does not include`);

  const { target, limit = checker.settings.limits.includedRows } = relations.at(-1)!;
  const { parts } = checkFilters(checker, target, terms.filters ?? [], relations.length);
  const refinement = {
    condition: checkSubqueries(checker, parts, property).whole,
    order: checkOrder(checker, target, terms, relations.length).keys,
    limit: terms.limit && integer(checker, terms.limit, 1, Math.min(limit, 2 ** 31 - 1)),
    parameter: property,
  };
  return { relations, narrows: false, refinement };
}
