export type Metadata = readonly [key: string, value: unknown, target: object, property?: string];

/** Metadata that is set for a while, and then put back as it was. */
export class TemporaryMetadata {
  private readonly undo: (() => void)[] = [];

  set([key, value, target, property]: Metadata): void {
    const had = Reflect.hasOwnMetadata(key, target, property!);
    const before: unknown = Reflect.getOwnMetadata(key, target, property!);
    this.undo.push(() =>
      had ? Reflect.defineMetadata(key, before, target, property!) : Reflect.deleteMetadata(key, target, property!),
    );
    Reflect.defineMetadata(key, value, target, property!);
  }

  end(): void {
    while (this.undo.length > 0) this.undo.pop()!();
  }
}
