/** Text that a spreadsheet may run as a formula. Some spreadsheets skip leading white space and control characters. */
const FORMULA = /^(?:[\t\r]|[\s\p{Cc}]*[=+\-@\uff1d\uff0b\uff0d\uff20])/u;

/** Decimals and bigints are strings, so a negative number must be told from a formula by its form. */
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;

/** A value as JSON would show it, but NULL is empty and a text has no quotes. */
export function cellText(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return FORMULA.test(value) && !NEGATIVE_NUMBER.test(value) ? `'${value}` : value;
    case 'number':
      return Number.isFinite(value) ? String(value) : '';
    case 'boolean':
    case 'bigint':
      return String(value);
    case 'object': {
      const json = jsonValueOf(value);
      return typeof json !== 'object' ? cellText(json) : json === null ? '' : JSON.stringify(json);
    }
    default:
      return '';
  }
}

/** Calls `toJSON` on a value that has it, such as a `Date`. */
export function jsonValueOf(value: unknown): unknown {
  const object = value as { toJSON?: () => unknown } | null | undefined;
  return typeof object?.toJSON === 'function' ? object.toJSON() : value;
}
