export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  // Not `Object.prototype`: a parser may have run in another realm.
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
