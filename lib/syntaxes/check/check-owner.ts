import { accessError } from '../../query/access/access-error';
import { asRule, callerOperands } from '../../query/access/row-scope';
import { comparison } from '../../query/conditions/comparison';
import { not, some, TRUE, type Condition } from '../../query/conditions/condition';
import type { FilterUse } from '../../query/conditions/filter-condition';
import type { Contract, Filter } from '../../query/fields/contract';
import { notAMember } from '../../query/values/parse-value';
import type { Terms } from '../terms';
import type { Checker } from './checker';

/** `scope=mine`, `others` or `all`. */
export function checkOwner(
  checker: Checker,
  contract: Contract,
  { scope }: Terms,
): { condition: Condition; use?: FilterUse } {
  const everyone = { condition: TRUE };
  if (!scope) return everyone;
  const { ownership } = contract;
  if (!ownership) {
    if (checker.settings.strict) checker.fault(scope.property, 'not_supported', 'The rows of this list have no owner');
    return everyone;
  }

  const { path, names, owner } = ownership;
  const chosen = Object.entries(names).find(([, name]) => name.toLowerCase() === scope.value.trim().toLowerCase())?.[0];
  if (chosen === undefined) checker.invalid(scope.property, notAMember(Object.values(names)));
  if (chosen === undefined || chosen === 'all') return everyone;

  const refused = accessError(checker.context.identity, {});
  if (refused) throw refused;
  // A caller whose id does not fit the field, such as an API key's, owns nothing.
  const operands = callerOperands(path, owner(checker.context), checker.settings) ?? [];
  const mine = some(path.relations, asRule(comparison(path.field, path.field.array ? 'has' : 'in', operands)));

  const filter = { name: scope.property, targets: [path] } as Partial<Filter> as Filter;
  const negation = chosen === 'others' ? 'complement' : undefined;
  const use: FilterUse = {
    filter,
    contract,
    relations: [],
    operator: path.field.array ? 'has' : 'in',
    operands,
    exactCase: true,
    negation,
  };
  return { condition: negation ? not(mine) : mine, use };
}
