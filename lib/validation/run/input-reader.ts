import { HttpException } from '@nestjs/common';
import { parseJson } from '../../http/body/parse-json';
import { RequestError } from '../../query/errors/errors';
import { limitExceeded } from '../../query/limits/limit-exceeded';
import type { Limits } from '../../query/limits/limits';
import { Invalid } from '../../query/values/invalid';
import { isPlainObject } from '../../query/values/is-plain-object';
import type { FieldPlan, Instance, NestedPlan, ObjectPlan } from '../plan/plan';
import { isTooDeep } from './is-too-deep';
import { subtypeOf } from './subtype-of';

/** How the values were encoded. In a form or a URL they are all text, and must be cast. */
export type Encoding = 'json' | 'form' | 'url';

/** A value of the wrong type. `at` is empty, or an item's place, such as `.2`. */
export interface TypeFault {
  readonly at: string;
  readonly invalid: Invalid;
}

export const notAnObject = new Invalid('invalid_type', 'must be an object');
const notAnArray = new Invalid('invalid_type', 'must be an array');
const unreadable = new Invalid('invalid_value', 'is not valid');
const unknownKey = new Invalid('unknown_field', 'should not exist');

/**
 * The first pass of validation: builds the DTO's instances with typed values. A value of the wrong type is kept as it
 * was sent, and its error is only recorded, because `@ValidateIf` may still skip it and needs the whole object to
 * decide.
 */
export class InputReader {
  /** The type errors, by instance and then by key. */
  faults: Map<object, Map<string, TypeFault[]>> | undefined;
  /** The type errors of the field that is being converted. */
  private found: TypeFault[] | undefined;

  constructor(private readonly limits: Limits) {}

  object(plan: ObjectPlan, source: Instance, encoding: Encoding, discriminator?: string): Instance {
    const outer = this.found;
    const instance = plan.create();
    // An instance of the DTO was built by a transform, so its own transforms have already run.
    const built = source instanceof plan.dto;
    for (const fieldPlan of plan.fields) {
      const { name, transform } = fieldPlan;
      const key = built ? name : fieldPlan.key;
      let value = Object.hasOwn(source, key) ? source[key] : undefined;
      if (value === '' && isBlank(fieldPlan, encoding)) value = undefined;
      this.found = undefined;
      if (transform && !built && (value !== undefined || transform.whenAbsent)) {
        value = this.transform(fieldPlan, value, source, encoding);
      }
      if (value === undefined) continue;
      instance[name] = value === null || this.found ? value : this.value(fieldPlan, value, encoding);
      if (this.found) this.note(instance, fieldPlan.key, this.found);
    }
    if (plan.knownKeys && !built) {
      for (const key of Object.keys(source)) {
        if (!plan.knownKeys.has(key) && key !== discriminator)
          this.note(instance, key, [{ at: '', invalid: unknownKey }]);
      }
    }
    this.found = outer;
    return instance;
  }

  private transform(plan: FieldPlan, sent: unknown, source: Instance, encoding: Encoding): unknown {
    const { afterConversion, apply } = plan.transform!;
    const value = afterConversion && sent != null ? this.value(plan, sent, encoding) : sent;
    this.found = undefined;
    try {
      return apply(value, source);
    } catch (error) {
      if (error instanceof HttpException || error instanceof RequestError) throw error;
      // A transform that throws on bad input, such as `value.trim()` on a number, is a validation error and not a 500.
      if (sent == null) return sent;
      this.value(plan, sent, encoding);
      return this.found ? sent : this.refuse(sent, '', unreadable);
    }
  }

  private value(plan: FieldPlan, value: unknown, encoding: Encoding): unknown {
    if (encoding !== 'json' && typeof value === 'string' && holdsJson(plan, value)) {
      const parsed = parseOrKeep(value);
      if (isTooDeep(parsed, this.limits.bodyDepth))
        return this.refuse(value, '', limitExceeded('bodyDepth', this.limits));
      if (parsed !== value) return this.value(plan, parsed, 'json');
    }
    if (!plan.collection) return this.item(plan, value, encoding, '');
    if (plan.collection === 'map') {
      const entries =
        value instanceof Map ? [...(value as Map<string, unknown>)] : isPlainObject(value) && Object.entries(value);
      if (!entries) return this.refuse(value, '', notAnObject);
      return new Map(entries.map(([key, item]) => [key, this.item(plan, item, encoding, key)]));
    }
    const items =
      value instanceof Set ? [...value] : encoding !== 'json' && typeof value === 'string' ? [value] : value;
    if (!Array.isArray(items)) return this.refuse(value, '', notAnArray);
    const read = items.map((item, index) => this.item(plan, item, encoding, index));
    return plan.collection === 'set' ? new Set(read) : read;
  }

  private item(plan: FieldPlan, value: unknown, encoding: Encoding, place: string | number): unknown {
    if (plan.multidimensional && Array.isArray(value)) {
      return value.map((item, index) => this.item(plan, item, encoding, `${place}.${index}`));
    }
    const read = plan.nested ? this.nested(plan.nested, value, encoding) : plan.read(value, encoding !== 'json');
    return read instanceof Invalid ? this.refuse(value, place, read) : read;
  }

  private nested(nested: NestedPlan, value: unknown, encoding: Encoding): Instance | Invalid {
    const { plan, discriminator } = nested;
    if (typeof value !== 'object' || value === null || Array.isArray(value) || ArrayBuffer.isView(value))
      return notAnObject;
    const source = value as Instance;
    if (!discriminator) return this.object(plan, source, encoding);

    const { property, keep, plans } = discriminator;
    const subtype = plans.get(source[property]) ?? subtypeOf(nested, source);
    if (!subtype)
      return new Invalid('invalid_value', `must have a ${property} that is one of: ${[...plans.keys()].join(', ')}`);
    const instance = this.object(subtype, source, encoding, property);
    if (keep) instance[property] ??= source[property];
    return instance;
  }

  private refuse(value: unknown, place: string | number, invalid: Invalid): unknown {
    (this.found ??= []).push({ at: place === '' ? '' : `.${place}`, invalid });
    return value;
  }

  private note(instance: Instance, key: string, faults: TypeFault[]): void {
    this.faults ??= new Map();
    this.faults.set(instance, (this.faults.get(instance) ?? new Map<string, TypeFault[]>()).set(key, faults));
  }
}

/**
 * Whether an empty string means "not sent", since HTML forms send every input. It stays a value only in a body's text
 * field.
 */
function isBlank({ field, collection }: FieldPlan, encoding: Encoding): boolean {
  return encoding === 'url' || (encoding === 'form' && (field.type !== 'string' || collection !== undefined));
}

/** Multipart clients send an object as one field of JSON. */
function holdsJson({ field, nested }: FieldPlan, text: string): boolean {
  return (nested !== undefined || (field.type === 'json' && field.typed)) && /^\s*[[{]/.test(text);
}

function parseOrKeep(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return text;
  }
}
