import type { RequestContext } from '../../query/access/request-context';
import { ScopeCondition } from '../../query/access/row-scope';
import { DeclarationError } from '../../query/errors/errors';
import { writeKinds, type Class, type WriteKind } from '../../query/fields/contract';
import { declareOnClass } from '../declarations';
import type { ConditionOf } from '../options/filter-options';

/** The options of `@RowScope`. */
export interface RowScopeOptions {
  /**
   * Applies the scope only to these writes. Writing a row that the caller may only read gives a 403.
   * @default every read and write
   */
  readonly on?: readonly WriteKind[];
}

/**
 * Restricts the rows of a DTO that a caller can reach, in lists, counts, aggregates, includes, relation filters and
 * writes. The callback returns the value, or the list of values, that each field must have. If a value is missing, the
 * request is refused with a 401 for a guest and a 403 for anyone else.
 *
 * @example
 * ```ts
 * @RowScope(({ identity }) =>
 *   identity?.permissions.includes('admin') ? RowScope.all() : { shelter_id: identity?.claims['shelter'] },
 * )
 * ```
 */
export function RowScope(
  scope: (context: RequestContext) => Readonly<Record<string, unknown>> | ScopeCondition | undefined,
  { on }: RowScopeOptions = {},
): ClassDecorator {
  return (target) => {
    if (
      on !== undefined &&
      !(Array.isArray(on) && on.length > 0 && on.every((kind: WriteKind) => writeKinds.includes(kind)))
    )
      throw new DeclarationError(
        `@RowScope on ${target.name}`,
        'on is no list of writes',
        `Choose from ${writeKinds.join(', ')}`,
      );
    declareOnClass(target as unknown as Class, { kind: 'scope', scope, on });
  };
}

/** Allows every row, for example for an administrator. */
RowScope.all = (): ScopeCondition => new ScopeCondition({});

/**
 * Allows the rows that pass a condition. Put a claim under an operator, as in `{ eq: claim }`, so that it is never read
 * as a condition itself.
 */
RowScope.where = <T = never>(where: ConditionOf<T>): ScopeCondition => new ScopeCondition(where);
