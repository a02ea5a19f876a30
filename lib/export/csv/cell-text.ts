/** What a spreadsheet may run. Some skip white space and control characters before they look. */
const FORMULA = /^(?:[\t\r]|[\s\p{Cc}]*[=+\-@\uff1d\uff0b\uff0d\uff20])/u;

/** Decimals and bigints are strings, so their type does not tell them from text. */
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

/** What stands for a `Date` and its like in JSON. */
export function jsonValueOf(value: unknown): unknown {
  const object = value as { toJSON?: () => unknown } | null | undefined;
  return typeof object?.toJSON === 'function' ? object.toJSON() : value;
}
