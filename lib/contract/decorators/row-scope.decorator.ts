import type { RequestContext } from '../../query/access/request-context';
import { ScopeCondition } from '../../query/access/row-scope';
import type { Class } from '../../query/fields/contract';
import { declareOnClass } from '../declarations';
import type { ConditionOf } from '../options/filter-options';

/**
 * Limits a DTO's rows wherever it is reached: lists, counts, aggregates, includes, relation filters and writes. The
 * callback gives each field's value, or a list of values. A missing one refuses the request: 401 for a guest, else 403.
 *
 * @example
 * ```ts
 * @RowScope(({ identity }) => identity?.permissions.includes('admin') ? RowScope.all() : { shelter_id: identity?.claims['shelter'] })
 * ```
 */
export function RowScope(
  scope: (context: RequestContext) => Readonly<Record<string, unknown>> | ScopeCondition | undefined,
): ClassDecorator {
  return (target) => declareOnClass(target as unknown as Class, { kind: 'scope', scope });
}

/** Every row, as for an administrator. */
RowScope.all = (): ScopeCondition => new ScopeCondition({});

/** Any condition. Put a claim under an operator, as in `{ eq: claim }`, so that it can only be a value. */
RowScope.where = <T = never>(where: ConditionOf<T>): ScopeCondition => new ScopeCondition(where);
