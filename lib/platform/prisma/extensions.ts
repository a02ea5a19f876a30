import type { Internals } from './client';

// A client has no public way to list its extensions or its `omit`.

/** What a client calls a model: `post` for `Post`. */
export function propertyOfModel(model: string): string {
  return model.charAt(0).toLowerCase() + model.slice(1);
}

/** An object that is the same for all clients with the same extensions, in a transaction or not. */
export function extensionsKey(client: Internals): object {
  return client._extensions;
}

export function isExtended(client: Internals): boolean {
  return !client._extensions.isEmpty();
}

/** The first of some operations that a query extension wraps, or a model extension replaces. Raw ones have no model. */
export function extendedOperation(
  { _extensions: extensions }: Internals,
  model: string | undefined,
  operations: readonly string[],
): string | undefined {
  const property = model === undefined ? '$none' : propertyOfModel(model);
  const methods = (model !== undefined && extensions.getAllModelExtensions(model)) || {};
  return operations.find(
    (operation) => extensions.getAllQueryCallbacks(property, operation).length > 0 || Object.hasOwn(methods, operation),
  );
}

/** The fields that result extensions add or replace. */
export function computedFields(client: Internals, model: string): string[] {
  return Object.keys(client._extensions.getAllComputedFields(model) ?? {});
}

/** The fields that the client's `omit` option leaves out. Nothing, if the installed Prisma does not tell. */
export function omittedFields({ _originalClient: original }: Internals, model: string): string[] | undefined {
  if (!('_globalOmit' in original)) return undefined;
  const omit = original._globalOmit as Record<string, Record<string, unknown> | undefined> | undefined;
  return Object.entries(omit?.[propertyOfModel(model)] ?? {}).flatMap(([field, isOmitted]) => (isOmitted ? field : []));
}
