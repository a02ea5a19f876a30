const TAG = 'apivalk:handler';

const tags = new WeakMap<object, symbol>();

/**
 * Tags a handler through metadata. Tracers and Nest both wrap handlers, but they copy the metadata. `standIn` is a
 * function that replaces the handler without having its metadata.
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
