import { readWhere, type ConditionSettings } from '../conditions/read-where';
import type { Where } from '../conditions/where';
import { DeclarationError, RequestError } from '../errors/errors';
import type { Contract } from '../fields/contract';
import { chooseSort, selectedPath } from '../fields/named-paths';
import { orderOf } from '../paging/order';
import { Invalid } from '../values/invalid';
import type { PathName } from './aggregation';
import type { SelectedPath } from './selection';

/** The options of `query.refine`, which filter, sort and limit the included rows of a to-many relation. */
export interface RefineOptions<Child> {
  /** A condition on the related rows. It is ANDed with the client's filter. */
  readonly where?: Where<Child>;
  /** The order of the related rows. It replaces the client's order and the related DTO's default. */
  readonly orderBy?: readonly (PathName<Child> | `-${PathName<Child>}`)[];
  /** The most related rows for each parent. A smaller limit from the client or on the relation still applies. */
  readonly limit?: number;
}

/** The type of the row at the end of a dotted path of relations. */
export type RowAt<T, Path extends string> = Path extends `${infer First}.${infer Rest}`
  ? RowAt<RowAt<T, First>, Rest>
  : Path extends keyof T
    ? NonNullable<T[Path]> extends readonly (infer Child)[]
      ? Child
      : NonNullable<T[Path]>
    : never;

/** Validates the arguments of `query.refine`, and turns them into an include. */
export function refinedPath(
  root: Contract,
  path: string,
  { where, orderBy, limit }: { where?: unknown; orderBy?: readonly string[]; limit?: number },
  settings: ConditionSettings,
): SelectedPath {
  const pick = selectedPath(root, path, false);
  const { many, target } = pick.relations.at(-1)!;
  if (!many)
    throw new DeclarationError(`${root.name}.${path}`, 'refine chooses among children', 'Name a to-many relation');
  if (limit !== undefined && (!Number.isSafeInteger(limit) || limit < 1))
    throw RequestError.invalid(new Invalid('out_of_range', 'must be an integer from 1').at('limit'));
  const condition = where === undefined ? undefined : readWhere(target, where, settings);
  const sorts = orderBy?.map((sort) => chooseSort(target, sort));
  return { ...pick, refinement: { condition, order: sorts?.length ? orderOf(target, sorts).keys : undefined, limit } };
}
