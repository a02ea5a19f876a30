import type { Type } from '@nestjs/common';
import { MetadataScanner } from '@nestjs/core';
import { requestMethodOf, type Handler } from '../platform/nest/metadata';
import { metadataOfMethod } from '../routes/route-declarations';
import { operationNames, type Operation } from './operations';
import { ResourceController } from './resource.controller';

type Methods = Record<string, Handler>;

/** The handlers that only pass a call on to the inherited method. */
const forwarders = new WeakSet<Handler>();

/** What the app's own decorators put on a method, before any route of ours. */
const declared = new WeakMap<Handler, ReadonlyMap<unknown, unknown>>();

/** The app's own method for an operation, if the class or one of its bases has one. */
export function implementationOf(controller: Type, operation: Operation): Handler | undefined {
  return implementingPrototype(controller, operation)?.[operation];
}

/** The app's method that serves an operation. A `replace` that is not overridden calls `update`. */
export function overrideFor(
  controller: Type,
  operation: Operation,
): { prototype: Methods; key: Operation } | undefined {
  for (const key of operation === 'replace' ? ([operation, 'update'] as const) : [operation]) {
    const prototype = implementingPrototype(controller, key);
    if (prototype) return { prototype, key };
  }
  return undefined;
}

function implementingPrototype(controller: Type, operation: Operation): Methods | undefined {
  let owner = controller.prototype as Methods;
  for (; owner !== (ResourceController.prototype as object); owner = Object.getPrototypeOf(owner) as Methods) {
    if (Object.hasOwn(owner, operation) && !forwarders.has(owner[operation]!)) return owner;
  }
  return undefined;
}

/**
 * Gives a controller its own function for each operation, since Nest stores a route's metadata on the function. These
 * come after the controller's other routes, because Nest matches in order and `:id` would catch `/animals/stats`.
 */
export function defineHandlers(controller: Type): void {
  const prototype = controller.prototype as Methods;
  const define = (key: string, value: Handler) => {
    delete prototype[key];
    Object.defineProperty(prototype, key, { value, writable: true, configurable: true });
  };
  for (const key of new MetadataScanner().getAllMethodNames(prototype)) {
    if (!operationNames.includes(key as Operation) && requestMethodOf(prototype[key]!) !== undefined)
      define(key, prototype[key]!);
  }

  for (const operation of operationNames) {
    const method = prototype[operation]!;
    const found = overrideFor(controller, operation);
    const override = found?.prototype[found.key];
    if (override && !declared.has(override)) declared.set(override, metadataOfMethod(found.prototype, found.key));
    if (Object.hasOwn(prototype, operation)) {
      define(operation, method);
      continue;
    }
    const forwarder = function (this: unknown, ...parameters: never[]) {
      return method.apply(this, parameters);
    };
    forwarders.add(Object.defineProperty(forwarder, 'name', { value: operation }));
    for (const [key, value] of (override && declared.get(override)) ?? [])
      Reflect.defineMetadata(key, value, forwarder);
    define(operation, forwarder);
  }
}
