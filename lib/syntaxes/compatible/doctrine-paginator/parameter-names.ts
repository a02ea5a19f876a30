import type { ListDefinition } from '../../syntax';
import { filterAt } from '../parsing/filter-at';
import { bare, comparisons, type Meanings } from '../parsing/meanings';

export const suffixes: Meanings = {
  '': bare,
  like: { operator: 'contains' },
  in: { operator: 'in' },
  notIn: { operator: 'in', negation: 'sql' },
  between: { operator: 'between' },
  ...comparisons,
  null: { operator: 'null' },
};

/** Whether the repeats of a name are one list even without `[]`. */
export function takesRepeats(name: string): boolean {
  return /__(in|notIn|between)$/.test(name);
}

/** The alternatives in `name__like___or___email__like`. A filter whose own name has `__` wins over a suffix. */
export function splitTests(list: ListDefinition, name: string): { property: string; path: string; suffix: string }[] {
  return name.split('___or___').map((property) => {
    const cut = filterAt(list, property) ? -1 : property.lastIndexOf('__');
    return cut > 0
      ? { property, path: property.slice(0, cut), suffix: property.slice(cut + 2) }
      : { property, path: property, suffix: '' };
  });
}
