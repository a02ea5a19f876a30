const LATE = Symbol('apivalk late');

type Computations<Late> = { readonly [Name in keyof Late]: () => Late[Name] };

interface Slot {
  compute: (() => unknown) | undefined;
  value: unknown;
}

/** A frozen object with some properties that are computed on first use. Contracts refer to each other in circles. */
export function withLazy<Known extends object, Late extends object>(
  known: Known,
  late: Computations<Late>,
): Readonly<Known & Late> {
  const slots: Slot[] = [];
  const object = Object.defineProperty({ ...known }, LATE, { value: slots });
  for (const [name, compute] of Object.entries<() => unknown>(late)) {
    const { index, get } = accessorOf(name);
    slots[index] = { compute, value: undefined };
    Object.defineProperty(object, name, { enumerable: true, get });
  }
  return Object.freeze(object as Known & Late);
}

/** Computes a value on first use. */
export function once<T>(compute: () => T): () => T {
  let result: { value: T } | undefined;
  return () => (result ??= { value: compute() }).value;
}

const accessors = new Map<string, { readonly index: number; readonly get: () => unknown }>();

// With getters of its own an object would have a shape of its own, and V8 would read all its properties slowly.
function accessorOf(name: string) {
  const index = accessors.size;
  function get(this: { [LATE]: Slot[] }): unknown {
    const slot = this[LATE][index]!;
    if (slot.compute) [slot.value, slot.compute] = [slot.compute(), undefined];
    return slot.value;
  }
  return accessors.get(name) ?? accessors.set(name, { index, get }).get(name)!;
}

/** The properties of an object from `withLazy` that it had from the start. */
export function knownPart<Known extends object>(object: Known): Known {
  const known = Object.entries(Object.getOwnPropertyDescriptors(object)).filter(([, property]) => !property.get);
  return Object.fromEntries(known.map(([name, { value }]) => [name, value])) as Known;
}
