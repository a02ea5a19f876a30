import { subqueryCost } from '../../query/conditions/merge-relations';
import type { Contract } from '../../query/fields/contract';
import { findFacet, withoutFiltersOn, type AskedFacet, type ClientCondition } from '../../query/rows/facets';
import { documentedFacets } from '../documented-paths';
import type { Terms } from '../terms';
import type { Checker } from './checker';
import { quote, suggest } from './suggest';

export function checkFacets(
  checker: Checker,
  contract: Contract,
  { facets: sent }: Terms,
  client: ClientCondition,
): AskedFacet[] | undefined {
  if (!sent) return undefined;
  const { property } = sent;
  const names = [...new Set(sent.value)];
  if (!checker.within('facets', names.length, property)) return undefined;

  const facets: AskedFacet[] = [];
  for (const name of names) {
    const facet = findFacet(contract, name);
    if (!facet) {
      const known = documentedFacets(contract).map((each) => each.name);
      checker.fault(property, 'unknown_field', `Unknown facet ${quote(name)}${suggest(name.slice(0, 200), known)}`);
    } else if (checker.admit(facet.path.relations, property)) {
      checker.guardPath(facet.path);
      facets.push({ ...facet, parameter: property });
    }
  }
  // Each facet repeats the client's condition, and all are in one statement.
  const cost = facets.reduce((sum, { path }) => sum + subqueryCost(withoutFiltersOn(path, client)), 0);
  return facets.length > 0 && checker.within('subqueries', cost, property) ? facets : undefined;
}
