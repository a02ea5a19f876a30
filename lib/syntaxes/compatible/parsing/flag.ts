import { parseValue } from '../../../query/values/parse-value';

/** The value of a null test that needs none. Any text asks for it, except one that plainly says no. */
export function flag(value: string): string {
  return String(parseValue({ type: 'boolean' }, value, 'UTC') !== false);
}
