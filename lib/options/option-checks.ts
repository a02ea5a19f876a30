import { DeclarationError } from '../query/errors/errors';

/** A misspelt option would silently leave a route less protected than its author meant. */
export function checkKeys(where: string, options: unknown, known: readonly string[]): void {
  const fix = `Pass an object with any of: ${known.join(', ')}`;
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new DeclarationError(where, 'the options are not an object', fix);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new DeclarationError(where, `there is no option "${unknown}"`, fix);
}

/** The longest delay that a timer takes. */
export const MAX_TIMEOUT = 2 ** 31 - 1;

export function checkInteger(where: string, option: string, value: unknown, min: number, max?: number): void {
  if (Number.isSafeInteger(value) && (value as number) >= min && (value as number) <= (max ?? Infinity)) return;
  const shown = typeof value === 'string' ? `the text "${value}"` : String(value);
  const range = max === undefined ? `of at least ${min}` : `from ${min} to ${max}`;
  throw new DeclarationError(where, `${option} is ${shown}`, `Give a whole number ${range}`);
}

export function isNameList(value: unknown): value is readonly string[] {
  return Array.isArray(value) && value.every((name) => typeof name === 'string' && name !== '');
}
