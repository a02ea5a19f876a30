import { follow } from '../../check/follow';
import type { ListDefinition } from '../../syntax';

export interface ChildPath {
  /** The relations up to the first to-many one, or all of them. It is empty when there are none. */
  readonly relation: string;
  readonly many: boolean;
  /** The path from there. It is empty when the whole path names that relation. */
  readonly rest: string;
}

/** Cuts a path where it reaches related rows, for formats in which several filters must find the same child. */
export function childPath(list: ListDefinition, path: string): ChildPath {
  const { relations } = follow(list.contract, path, 'filter');
  const first = relations.findIndex(({ many }) => many);
  const relation = relations
    .slice(0, first < 0 ? undefined : first + 1)
    .map(({ name }) => name)
    .join('.');
  return { relation, many: first >= 0, rest: relation === '' ? path : path.slice(relation.length + 1) };
}
