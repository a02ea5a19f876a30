const TAG = 'apivalk:handler';

const tags = new WeakMap<object, symbol>();

/**
 * Gives a handler a tag, as metadata. Tracers hand Nest a wrapper of each handler, and Nest hands the platform another,
 * but all of them copy the metadata. `standIn` is a function that takes the handler's place without it.
 */
export function tagHandler(handler: object, standIn: object = handler): symbol {
  let tag = tags.get(handler);
  if (!tag) tags.set(handler, (tag = Symbol('handler')));
  Reflect.defineMetadata(TAG, tag, standIn);
  return tag;
}

export function tagOf(handler: object): symbol | undefined {
  return Reflect.getMetadata(TAG, handler) as symbol | undefined;
}
