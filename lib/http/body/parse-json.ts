import { RequestError } from '../../query/errors/errors';

/** Matches `proto`, and the `\u` escapes with which a key could spell its letters. */
const MAY_NAME_A_PROTOTYPE = /proto|\\u00[5-7]/;

export function parseJson(text: string): object {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    if (text.trim() === '') return {};
    const cause = text.includes('\0')
      ? 'it has NUL bytes, as UTF-16 does. Send UTF-8, or name its charset in Content-Type'
      : (error as SyntaxError).message;
    throw new RequestError(400, `The body is not valid JSON: ${cause}`);
  }
  if (!isObject(value)) throw new RequestError(400, 'The body must be a JSON object or array');
  if (MAY_NAME_A_PROTOTYPE.test(text)) dropPrototypeKeys(value);
  return value;
}

/**
 * Removes `__proto__` and `constructor.prototype`, which endanger a handler that merges the body into another object.
 */
function dropPrototypeKeys(root: Record<string, unknown>): void {
  const pending = [root];
  for (let object = pending.pop(); object; object = pending.pop()) {
    Reflect.deleteProperty(object, '__proto__');
    const constructor: unknown = object.constructor;
    if (isObject(constructor) && Object.hasOwn(constructor, 'prototype')) Reflect.deleteProperty(object, 'constructor');
    for (const child of Object.values(object)) if (isObject(child)) pending.push(child);
  }
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}
