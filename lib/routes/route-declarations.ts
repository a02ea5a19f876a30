import { markAnnotated, type Route } from './route';

export type RouteDecorator = ClassDecorator & MethodDecorator;

/** What one kind of decorator says about a route: a list for each place, with base classes first. */
export interface Declared<T> {
  readonly controllers: readonly (readonly T[])[];
  /** On the methods that the handler overrides. */
  readonly overridden: readonly (readonly T[])[];
  readonly handler: readonly T[];
}

/** The records of a repeatable decorator for controllers and handlers. */
export class Declarations<T extends object> {
  constructor(private readonly metadataKey: string) {}

  /** `record` gets the decorated place's name, for messages. */
  decorator(record: (where: string) => T): RouteDecorator {
    return (target: object, key?: string | symbol, descriptor?: PropertyDescriptor) => {
      const holder = (key === undefined ? target : (descriptor?.value ?? Reflect.get(target, key))) as object;
      const value = record(
        key === undefined ? (target as { name: string }).name : `${target.constructor.name}.${String(key)}`,
      );
      markAnnotated(holder);
      Reflect.defineMetadata(this.metadataKey, [value, ...this.on(holder)], holder);
      // Also kept by name, as a later decorator may wrap the function without copying its metadata.
      if (key !== undefined) Reflect.defineMetadata(this.metadataKey, [value, ...this.on(target, key)], target, key);
    };
  }

  of({ controller, key }: Route): Declared<T> {
    const prototypes = lineage(controller.prototype as object);
    // A method that took over another's metadata holds the same records. Each counts once, at its nearest place.
    const seen = new Set<T>();
    const unseen = (value: T) => !seen.has(value) && seen.add(value);
    const [handler = [], ...overridden] = prototypes
      .filter((prototype) => Object.hasOwn(prototype, key))
      .map((prototype) => [...this.on(prototype, key), ...this.on(Reflect.get(prototype, key) as object)])
      .map((values) => values.filter(unseen));
    const controllers = lineage(controller).map((type) => this.on(type));
    return { controllers: controllers.reverse(), overridden: overridden.reverse(), handler };
  }

  private on(target: object, key?: string | symbol): readonly T[] {
    return (Reflect.getOwnMetadata(this.metadataKey, target, key!) as T[] | undefined) ?? [];
  }
}

function lineage(object: object | null): object[] {
  return object ? [object, ...lineage(Reflect.getPrototypeOf(object))] : [];
}
