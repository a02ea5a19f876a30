import type { Filter } from '../../../query/fields/contract';
import { follow } from '../../check/follow';
import type { ListDefinition } from '../../syntax';

/** The filter that a client's path names, for formats whose reading depends on it. A hidden one does not exist. */
export function filterAt(list: ListDefinition, path: string): Filter | undefined {
  const { contract, rest } = follow(list.contract, path, 'filter');
  const filter = contract.filters.get(rest);
  return filter?.hidden ? undefined : filter;
}
