import { declareOnProperty } from '../declarations';

/** Makes `?search=` look in this field. Each word must be in some searchable field, in any letter case. */
export function Searchable(): PropertyDecorator {
  return (prototype, property) => declareOnProperty(prototype, property, { kind: 'search' });
}
