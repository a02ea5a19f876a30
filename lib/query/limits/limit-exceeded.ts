import { Invalid } from '../values/invalid';
import type { Limits } from './limits';

const counted: Record<keyof Limits, string> = {
  conditions: 'conditions',
  listItems: 'list items',
  expressionDepth: 'levels of expression depth',
  relationDepth: 'levels of relation depth',
  valueLength: 'characters of value length',
  offset: 'skipped rows (offset)',
  includedRows: 'included rows',
  responseBytes: 'bytes in a response',
  subqueries: 'tests of to-many relations (subqueries)',
  relations: 'relations',
  facets: 'facets',
  facetValues: 'values of a facet',
  bulkItems: 'items (bulkItems)',
  bodyDepth: 'levels of body depth',
  errors: 'errors',
};

/** The error for exceeding a limit. Its message names the limit. */
export function limitExceeded(limit: keyof Limits, limits: Limits): Invalid {
  return new Invalid('limit_exceeded', `exceeds the limit of ${limits[limit]} ${counted[limit]}`);
}
