import type { ListDefinition } from '../../syntax';
import { filterAt } from './filter-at';
import type { Meanings } from './meanings';

/** Splits `age_gte` into a path and a known suffix. A filter with that whole name wins, and has the suffix `''`. */
export function splitSuffix(list: ListDefinition, name: string, suffixes: Meanings): [path: string, suffix: string] {
  const suffix = Object.keys(suffixes).find((suffix) => suffix !== '' && name.endsWith(suffix));
  return suffix && !filterAt(list, name) ? [name.slice(0, -suffix.length), suffix] : [name, ''];
}
