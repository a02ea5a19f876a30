/** A row as a plain object. */
export type Row = Record<string, unknown>;

/** The value at a path of properties. An array has no named properties, although it inherits such methods as `at`. */
export function valueAt(row: unknown, path: readonly string[]): unknown {
  let value = row;
  for (const name of path) {
    if (typeof value !== 'object' || value === null) return undefined;
    if (Array.isArray(value) && !/^\d+$/.test(name)) return undefined;
    value = (value as Row)[name];
    if (typeof value === 'function' || name === '__proto__') return undefined;
  }
  return value;
}
