import { combine, NO_CONDITION, type Condition, type Operator } from './condition';
import { mergeJoins, type Join } from './join';

/** What has been added to a query or a proposal. Each change creates a new object, so copies share nothing mutable. */
export interface Parts {
  readonly where: Condition;
  readonly having: Condition;
  readonly join: readonly Join[];
  readonly select: readonly { readonly sql: string; readonly name: string | undefined }[];
  readonly groupBy: readonly string[];
  readonly orderBy: readonly {
    readonly sql: string;
    readonly direction: 'ASC' | 'DESC';
    readonly nulls: 'NULLS FIRST' | 'NULLS LAST' | undefined;
  }[];
}

export const NO_PARTS: Parts = {
  where: NO_CONDITION,
  having: NO_CONDITION,
  join: [],
  select: [],
  groupBy: [],
  orderBy: [],
};

/** Merges a proposal's parts, and joins its condition to `clause` with `operator`. */
export function mergeParts(parts: Parts, clause: 'where' | 'having', operator: Operator, added: Parts): Parts {
  const condition = clause === 'where' ? added.where : combine(added.where, 'AND', added.having);
  const restriction = restrictionOf(added, clause);
  return {
    where: parts.where,
    having: clause === 'where' ? combine(parts.having, 'AND', added.having) : parts.having,
    [clause]: combine(parts[clause], operator, { ...condition, restriction }),
    join: mergeJoins(parts.join, added.join),
    select: [...parts.select, ...added.select],
    groupBy: [...parts.groupBy, ...added.groupBy],
    orderBy: [...parts.orderBy, ...added.orderBy],
  };
}

function restrictionOf({ join, having }: Parts, clause: 'where' | 'having'): Condition['restriction'] {
  const inner = join.find(({ method }) => method === 'innerJoin');
  if (inner) return { what: `the inner join "${inner.alias}"`, fix: 'Use leftJoin' };
  if (clause === 'having' || having.terms.length === 0) return undefined;
  return { what: 'a HAVING condition', fix: 'Combine conditions on groups with orHaving' };
}
