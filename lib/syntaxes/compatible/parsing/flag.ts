import { parseValue } from '../../../query/values/parse-value';

/**
 * The value of a null test, which may be sent without one. Any text means true, except a false such as `false` or `0`.
 */
export function flag(value: string): string {
  return String(parseValue({ type: 'boolean' }, value, 'UTC') !== false);
}
