import { declareOnProperty } from '../declarations';
import type { SearchOptions } from '../options/search-options';

/** Makes `?search=` look in this field. Each word must be in some searchable field, in any letter case. */
export function Searchable(options: SearchOptions = {}): PropertyDecorator {
  return (prototype, property) => declareOnProperty(prototype, property, { kind: 'search', options });
}
