import type { Row } from './row';

/** Sets the value at a path, or removes it if `undefined`. Objects along the path are copied, as they may be shared. */
export function setAt(row: object, [name, ...rest]: readonly string[], value: unknown): void {
  if (rest.length > 0) {
    const inner = (row as Row)[name!];
    const copy = typeof inner === 'object' && inner !== null && !Array.isArray(inner) ? copyOf(inner) : {};
    setAt(copy, rest, value);
    value = copy;
  }
  if (value === undefined) delete (row as Row)[name!];
  else (row as Row)[name!] = value;
}

/** A shallow copy, of the same class. */
export function copyOf<T extends object>(object: T): T {
  return Object.create(Object.getPrototypeOf(object) as object | null, Object.getOwnPropertyDescriptors(object)) as T;
}
