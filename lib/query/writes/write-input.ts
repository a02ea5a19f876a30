import { isDeepStrictEqual } from 'node:util';
import { RequestError } from '../errors/errors';
import type { Contract, Field } from '../fields/contract';
import { outputValue } from '../rows/project';
import type { Row } from '../rows/row';
import { compareValues } from '../values/compare-values';

// These keys carry facts from a body's validation to the write, which alone can act on them. They are symbols, so that
// they survive an override that spreads its input, and no client can send them.

export const AS_NEW = Symbol('apivalk as new');
export const SENT_BACK = Symbol('apivalk sent back');

export const NEW_LINKS = Symbol('apivalk new links');

export interface WriteInput extends Row {
  /** For an item that may or may not name a stored row: the input that creates it, or why it cannot be created. */
  [AS_NEW]?: WriteInput | RequestError;
  /** For a field such as `tags.name`, by its name and then by value: the item that the value stands for. */
  [NEW_LINKS]?: ReadonlyMap<string, ReadonlyMap<unknown, WriteInput>>;
  /**
   * Values sent for fields that the caller may not change. Each `refusal` is thrown unless its value is the stored one.
   */
  [SENT_BACK]?: readonly { readonly name: string; readonly value: unknown; readonly refusal: RequestError }[];
}

/** The input that creates an item's row. */
export function asNew(input: WriteInput): WriteInput {
  const whole = input[AS_NEW] ?? input;
  if (whole instanceof RequestError) throw whole;
  return whole;
}

/** Refuses a change to a field that the caller may only read. */
export function checkSentBack({ fields }: Contract, input: WriteInput, stored: object): void {
  for (const { name, value, refusal } of input[SENT_BACK] ?? []) {
    const field = fields.get(name)!;
    const current = (stored as Row)[name];
    const isShown = () => field.outputTransform && isDeepStrictEqual(field.outputTransform(current, stored), value);
    if (current === undefined || !(isSameValue(field, value, current) || isShown())) throw refusal;
  }
}

/** Whether two values are sent out alike, whatever their classes and trailing zeros. */
export function isSameValue(field: Field, left: unknown, right: unknown): boolean {
  const [a, b] = [left, right].map((value) => JSON.parse(JSON.stringify(outputValue(field, value, 'view'))) as unknown);
  const isExact = field.type === 'decimal' && typeof a === 'string' && typeof b === 'string';
  return isExact ? compareValues('decimal', a, b) === 0 : isDeepStrictEqual(a, b);
}
