import type { Field } from '../../query/fields/contract';
import { valueAt } from '../../query/rows/row';
import { Invalid } from '../../query/values/invalid';
import { isPlainObject } from '../../query/values/is-plain-object';
import { checkText } from '../../query/values/parse-value';
import { readJsonValue } from '../../query/values/read-json-value';

const tooLarge = new Invalid('out_of_range', 'has a number that is too large');

/**
 * Validates a JSON value, since databases refuse a NUL inside JSON and filters rely on the types of the declared paths.
 */
export function checkJson(field: Field, value: unknown, timeZone: string): Invalid | undefined {
  return checkScalars(value) ?? checkPaths(field, value, '', timeZone);
}

function checkScalars(value: unknown): Invalid | undefined {
  if (typeof value === 'string') return checkText(value);
  // `1e999` is read as Infinity, which would be written as null.
  if (typeof value === 'number' && !Number.isFinite(value)) return tooLarge;
  if (!Array.isArray(value) && !isPlainObject(value)) return undefined;
  for (const [key, child] of Object.entries(value)) {
    const fault = checkText(key) ?? checkScalars(child);
    if (fault) return fault;
  }
  return undefined;
}

function checkPaths(field: Field, value: unknown, path: string, timeZone: string): Invalid | undefined {
  for (const [name, child] of field.children) {
    const found = valueAt(value, name.split('.'));
    if (found == null) continue;
    for (const item of child.array && Array.isArray(found) ? (found as unknown[]) : [found]) {
      const read = readJsonValue(child, item, timeZone);
      if (read instanceof Invalid) return new Invalid(read.code, `at ${path}${name} ${read.reason}`);
      const fault = checkPaths(child, item, `${path}${name}.`, timeZone);
      if (fault) return fault;
    }
  }
  return undefined;
}
