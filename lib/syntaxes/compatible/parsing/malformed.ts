import type { Issue } from '../../../query/errors/errors';
import { Invalid } from '../../../query/values/invalid';

/** The fault of a parameter that does not have the format's form. */
export function malformed(property: string, form: string): Issue {
  return new Invalid('invalid_syntax', `must be written as ${form}`).at(property);
}
