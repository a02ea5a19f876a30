const LATE = Symbol('apivalk late');

type Computations<Late> = { readonly [Name in keyof Late]: () => Late[Name] };

/** A frozen object with some properties that are computed on first use. Contracts refer to each other in circles. */
export function withLazy<Known extends object, Late extends object>(
  known: Known,
  late: Computations<Late>,
): Readonly<Known & Late> {
  const computations = Object.entries<() => unknown>(late).map(([name, compute]) => [name, once(compute)] as const);
  const object = Object.defineProperty({ ...known }, LATE, { value: Object.fromEntries(computations) });
  for (const [name] of computations) Object.defineProperty(object, name, { enumerable: true, get: getterOf(name) });
  return Object.freeze(object as Known & Late);
}

/** Computes a value on first use. */
export function once<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return () => (result ??= { value: compute() }).value;
}

const getters: Record<string, (this: { [LATE]: Record<string, () => unknown> }) => unknown> = {};

// With getters of its own an object would have a shape of its own, and V8 would read all its properties slowly.
function getterOf(name: string): () => unknown {
  return (getters[name] ??= function () {
    return this[LATE][name]!();
  });
}
