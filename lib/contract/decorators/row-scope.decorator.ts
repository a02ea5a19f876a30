import type { RequestContext } from '../../query/access/request-context';
import { ScopeCondition } from '../../query/access/row-scope';
import { DeclarationError } from '../../query/errors/errors';
import { writeKinds, type Class, type WriteKind } from '../../query/fields/contract';
import { declareOnClass } from '../declarations';
import type { ConditionOf } from '../options/filter-options';

export interface RowScopeOptions {
  /** Limits only these writes. A row that the caller can read, but not write, is a 403. @default every read and write */
  readonly on?: readonly WriteKind[];
}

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

/** Every row, as for an administrator. */
RowScope.all = (): ScopeCondition => new ScopeCondition({});

/** Any condition. Put a claim under an operator, as in `{ eq: claim }`, so that it can only be a value. */
RowScope.where = <T = never>(where: ConditionOf<T>): ScopeCondition => new ScopeCondition(where);
