/** Sets a property until the returned function is called. Express's `query` is an inherited getter, and stays one. */
export function overrideProperty(object: object, key: string, value: unknown): () => void {
  if (!Object.hasOwn(object, key)) {
    Object.defineProperty(object, key, { value, configurable: true, writable: true });
    return () => void Reflect.deleteProperty(object, key);
  }
  const own = Object.getOwnPropertyDescriptor(object, key)!;
  if (own.writable) {
    const holder = object as Record<string, unknown>;
    holder[key] = value;
    return () => void (holder[key] = own.value);
  }
  Object.defineProperty(object, key, { value });
  return () => void Object.defineProperty(object, key, own);
}
