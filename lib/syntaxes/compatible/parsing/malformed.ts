import type { Issue } from '../../../query/errors/errors';
import { Invalid } from '../../../query/values/invalid';

/** The error for a parameter that is not written as the format requires. */
export function malformed(property: string, form: string): Issue {
  return new Invalid('invalid_syntax', `must be written as ${form}`).at(property);
}
