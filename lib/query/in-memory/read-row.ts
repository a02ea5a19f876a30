import { isDate, isUint8Array } from 'node:util/types';
import type { Sql } from '../conditions/sql';
import { DeclarationError } from '../errors/errors';
import type { Field, FieldPath, Relation } from '../fields/contract';
import { hasColumn } from '../fields/derived-fields';
import { valueAt, type Row } from '../rows/row';
import { Decimal } from '../values/decimal';
import { fromStored } from '../values/stored-value';
import { isNumeric, type Scalar, type ValueShape } from '../values/value-type';

/** Computes the value of a field that has no column. The value may depend on the caller and on related rows. */
export type Derive = (field: Field, row: object) => unknown;

/** A field's value as the row holds it. */
export function storedValue(field: Field, row: object, derive?: Derive): unknown {
  if (hasColumn(field)) return valueAt(row, field.from);
  return derive ? derive(field, row) : field.computed && evaluate(field.computed, row, field.name);
}

export function evaluate(sql: Sql, row: object, name: string): unknown {
  if (!sql.evaluate)
    throw new DeclarationError(name, 'an array cannot run SQL', 'Add .inMemory((row) => …) to the sql`…` fragment');
  return sql.evaluate(row as never);
}

/** A field's value for comparing. Inside JSON, a value of another type than the declared one counts as NULL. */
export function scalarValue(field: Field, row: object, derive?: Derive): Scalar | null {
  const value = storedValue(field, row, derive);
  if (value == null || (field.from.length > 1 && !field.array && !fits(field, value))) return null;
  return canonical(field, value);
}

/** A decimal is compared as it is stored, not as it is rounded for output. */
export function canonical({ type, members }: ValueShape, value: NonNullable<unknown>): Scalar {
  return fromStored({ type, members }, value);
}

function fits({ type, members }: Field, value: unknown): boolean {
  if (type === 'json') return true;
  if (type === 'boolean') return typeof value === 'boolean';
  if (type === 'integer' || type === 'number' || typeof members?.[0] === 'number') return typeof value === 'number';
  if (isNumeric(type))
    return (
      typeof value === 'number' || typeof value === 'bigint' || (typeof value === 'string' && !!Decimal.parse(value))
    );
  return typeof value === 'string' || isDate(value) || isUint8Array(value);
}

/** The related objects that a row holds. */
export function relatedRows({ from }: Relation, row: object): readonly object[] {
  const related = (row as Row)[from] as object | readonly object[] | null | undefined;
  return Array.isArray(related) ? (related as object[]) : related ? [related] : [];
}

/** The value at the end of to-one relations. */
export function valueAlong(
  { relations, field }: FieldPath,
  row: object,
  visible: (relation: Relation, row: object) => readonly object[],
  derive: Derive,
): Scalar | null {
  let current: object | undefined = row;
  for (const relation of relations) current = current && visible(relation, current)[0];
  return current ? scalarValue(field, current, derive) : null;
}
