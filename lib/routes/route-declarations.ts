import type { ControllerMethod } from '../platform/nest/metadata';

/** A decorator for a controller or one of its handlers. */
export type RouteDecorator = ClassDecorator & MethodDecorator;

type Method = Omit<ControllerMethod, 'handler'>;

const PREFIX = 'apivalk:declared:';

/** What one kind of decorator says about a route: a list for each class or method, with base classes first. */
export interface Declared<T> {
  readonly controllers: readonly (readonly T[])[];
  /** On the methods that the handler overrides. */
  readonly overridden: readonly (readonly T[])[];
  /** From the top decorator down. */
  readonly handler: readonly T[];
}

/**
 * Stores what one decorator declares on controllers, handlers or parameters. A handler's records are stored both on its
 * function and under its name, because a later decorator may wrap the function without copying its metadata.
 */
export class RouteDeclarations<T extends object> {
  private readonly metadataKey: string;

  constructor(name: string) {
    this.metadataKey = PREFIX + name;
  }

  /** `record` gets the name of the decorated class or method, for messages. */
  decorator(record: (where: string) => T): RouteDecorator {
    return (target: object, key?: string | symbol, descriptor?: PropertyDescriptor) => {
      const where = key === undefined ? (target as { name: string }).name : `${target.constructor.name}.${String(key)}`;
      this.add(record(where), target, key, descriptor);
      markAnnotated(target, key, descriptor);
    };
  }

  add(value: T, target: object, key?: string | symbol, descriptor?: PropertyDescriptor): void {
    const holder = (key === undefined ? target : (descriptor?.value ?? Reflect.get(target, key))) as object;
    Reflect.defineMetadata(this.metadataKey, [value, ...this.on(holder)], holder);
    if (key !== undefined) Reflect.defineMetadata(this.metadataKey, [value, ...this.on(target, key)], target, key);
  }

  of({ controller, key }: Method): Declared<T> {
    // A method that copied another method's metadata holds the same records. Each counts once, at the nearest class.
    const seen = new Set<T>();
    const unseen = (value: T) => !seen.has(value) && seen.add(value);
    // A class may hold the same function as its base class. That does not count as an override.
    const byFunction = new Map<object, T[]>();
    for (const prototype of lineage(controller.prototype as object).filter((each) => Object.hasOwn(each, key))) {
      const method = Reflect.get(prototype, key) as object;
      byFunction.set(method, [...(byFunction.get(method) ?? []), ...this.on(prototype, key)]);
    }
    const [handler = [], ...overridden] = [...byFunction].map(([method, named]) =>
      [...named, ...this.on(method)].filter(unseen),
    );
    const controllers = lineage(controller).map((type) => this.on(type));
    return { controllers: controllers.reverse(), overridden: overridden.reverse(), handler };
  }

  private on(target: object, key?: string | symbol): readonly T[] {
    return (Reflect.getOwnMetadata(this.metadataKey, target, key!) as T[] | undefined) ?? [];
  }
}

const annotations = new RouteDeclarations<object>('annotated');

/** Every decorator for controllers, handlers and parameters calls this, for `appliesTo: 'annotated'`. */
export function markAnnotated(target: object, key?: string | symbol, descriptor?: PropertyDescriptor): void {
  annotations.add({}, target, key, descriptor);
}

export function isAnnotated(method: Method): boolean {
  const { controllers, handler } = annotations.of(method);
  return handler.length > 0 || controllers.some((records) => records.length > 0);
}

/** All metadata of a prototype's own method, with the records that a wrapper may have dropped from its function. */
export function metadataOfMethod(prototype: object, key: string): Map<unknown, unknown> {
  const method = Reflect.get(prototype, key) as object;
  const metadata = new Map<unknown, unknown>();
  for (const name of Reflect.getOwnMetadataKeys(method)) metadata.set(name, Reflect.getOwnMetadata(name, method));
  for (const name of Reflect.getOwnMetadataKeys(prototype, key)) {
    if (typeof name === 'string' && name.startsWith(PREFIX))
      metadata.set(name, Reflect.getOwnMetadata(name, prototype, key));
  }
  return metadata;
}

function lineage(object: object | null): object[] {
  return object ? [object, ...lineage(Reflect.getPrototypeOf(object))] : [];
}
