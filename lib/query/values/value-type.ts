export const valueTypes = [
  'string',
  'integer',
  'bigint',
  'number',
  'decimal',
  'boolean',
  'date',
  'datetime',
  'uuid',
  'enum',
  'byte',
  'binary',
  'json',
] as const;

/** The type of a field's value, which decides how it is parsed, compared and sent. */
export type ValueType = (typeof valueTypes)[number];

/** All that is needed to read and write one value. */
export interface ValueShape {
  readonly type: ValueType;
  /** An enum's members. */
  readonly members?: readonly (string | number)[] | undefined;
  /** A decimal's digits after the point. */
  readonly scale?: number | undefined;
}

/**
 * A value in its canonical form. Integers and numbers are numbers. Bigints, decimals and dates are strings, a datetime
 * is an `Instant`, `byte` is base64, and `binary` has one character for each byte.
 */
export type Scalar = string | number | boolean;

export function isNumeric(type: ValueType): boolean {
  return type === 'integer' || type === 'number' || type === 'bigint' || type === 'decimal';
}
