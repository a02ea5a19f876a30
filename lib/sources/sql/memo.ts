interface Node<Value> {
  next?: Map<unknown, Node<Value>>;
  value?: Value;
}

/** A cache of values by owner and path of keys. Entries live as long as their owner, and a full cache is cleared. */
export class Memo<Value> {
  private roots = new WeakMap<object, Node<Value>>();
  private size = 0;

  constructor(private readonly capacity: number) {}

  get(owner: object, path: readonly unknown[]): Value | undefined {
    let node = this.roots.get(owner);
    for (let at = 0; node && at < path.length; at++) node = node.next?.get(path[at]);
    return node?.value;
  }

  set(owner: object, path: readonly unknown[], value: Value): Value {
    if (++this.size > this.capacity) [this.roots, this.size] = [new WeakMap(), 1];
    let node = this.roots.get(owner);
    if (!node) this.roots.set(owner, (node = {}));
    for (const key of path) {
      const next: Map<unknown, Node<Value>> = (node.next ??= new Map<unknown, Node<Value>>());
      node = next.get(key);
      if (!node) next.set(key, (node = {}));
    }
    return (node.value = value);
  }
}
