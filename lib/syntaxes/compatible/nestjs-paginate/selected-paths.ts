import { documentedFields } from '../../documented-paths';
import type { QueryString } from '../../query-string';
import type { ListDefinition } from '../../syntax';

/** The items of `select` in the DTO's order, with `*` and `relation.*` spelled out. */
export function selectedPaths(query: QueryString, { contract }: ListDefinition): string[] {
  const items = new Set(query.all('select').flatMap((value) => value.split(',').filter((item) => item !== '')));
  if (items.size === 0) return [];
  const wildcardOf = (path: string) => path.replace(/[^.]*$/, '*');
  const near = documentedFields(contract, 'list').filter((path) => items.has(path) || items.has(wildcardOf(path)));
  const covered = new Set([...near, ...near.map(wildcardOf)]);
  // Further away, a relation's own name stands for all its fields.
  return [...near, ...[...items].filter((item) => !covered.has(item)).map((item) => item.replace(/\.\*$/, ''))];
}
