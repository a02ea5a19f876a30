import { isSent } from '../../../query/field-path';
import type { ListDefinition } from '../../list-definition';
import type { QueryString } from '../../query-string';

/** The items of `select`, as the client wrote them. */
export function selectItems(query: QueryString): string[] {
  return [...new Set(query.all('select').flatMap((value) => value.split(',')))].filter((item) => item !== '');
}

/** `select` as paths for `fields`, if it was sent. Its wildcards are spelled out, and the id is always there. */
export function selectedPaths(query: QueryString, { contract }: ListDefinition): string[] | undefined {
  const items = selectItems(query);
  if (items.length === 0) return undefined;
  const implied = items.includes('*') ? [...contract.fields.values()] : contract.id;
  return [
    ...implied.filter((field) => isSent(field, 'list')).map(({ name }) => name),
    ...items.filter((item) => item !== '*').map((item) => item.replace(/\.\*$/, '')),
  ];
}
