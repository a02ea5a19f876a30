/** Computes on first use. Contracts refer to each other in circles, so some parts cannot be built at once. */
export function lazy<Value>(compute: () => Value): () => Value {
  let result: { value: Value } | undefined;
  return () => (result ??= { value: compute() }).value;
}
