import { isDate } from 'node:util/types';
import { Sql } from '../conditions/sql';
import { isPlainObject } from '../values/is-plain-object';

const isBlank = (value: unknown) => value === null || value === '';

/**
 * Counts the values in a condition that are `null` or `''`. A blank value under `eq`, where claims go, gives
 * `Infinity`.
 */
export function countBlanks(where: unknown): number {
  if (where instanceof Sql) return countBlanks(where.values);
  if (!Array.isArray(where) && !isPlainObject(where)) return Number(isBlank(where));
  return Object.entries(where).reduce(
    (sum, [key, value]) => sum + (key === 'eq' && isBlank(value) ? Infinity : countBlanks(value)),
    0,
  );
}

/** A view of an object in which `null` and `''` are `undefined`, at every depth and in what its methods return. */
export function withoutBlanks<Value>(value: Value): Value {
  if (isBlank(value)) return undefined as Value;
  if (Array.isArray(value)) return value.map(withoutBlanks) as Value;
  if (typeof value !== 'object' || isDate(value) || ArrayBuffer.isView(value)) return value;

  const object = value as Record<PropertyKey, unknown>;
  // The proxy has an empty target, because a proxy cannot hide the values of a frozen target.
  return new Proxy(Object.create(Reflect.getPrototypeOf(object)) as object, {
    get(_target, key) {
      const member = object[key];
      return typeof member === 'function'
        ? (...parameters: unknown[]) => withoutBlanks(Reflect.apply(member, object, parameters) as unknown)
        : withoutBlanks(member);
    },
    has: (_target, key) => key in object,
    ownKeys: () => Object.keys(object),
    getOwnPropertyDescriptor: (_target, key) =>
      Object.hasOwn(object, key) ? { enumerable: true, configurable: true } : undefined,
  }) as Value;
}
