import type { ViolationKind } from '../../../write/violation';
import type { Bind, DriverError } from '../../dialects/dialect';
import type { Storage } from '../../storage';
import type { TableMapping } from '../../table-mapping';

/** What a driver says of a broken constraint. */
export interface ConstraintError {
  readonly kind: ViolationKind;
  readonly table?: string | undefined;
  readonly columns?: readonly string[] | undefined;
  /** The unique index, where the driver names only that. */
  readonly index?: string | undefined;
}

/** All that differs between databases in a write. */
export interface WriteDialect {
  /** What follows the table in an INSERT of no values. */
  readonly defaultValues: string;
  /** How an INSERT that has a RETURNING begins. */
  readonly insertInto: string;
  /** For a database without RETURNING, selects the first `id` that the last INSERT generated, and the `step` to the next. */
  readonly firstInsertId?: string;
  /** Whether an UPDATE takes a RETURNING. */
  readonly returnsUpdated: boolean;
  /**
   * Selects at least one row if the table is plain, so that RETURNING shows the whole effect of a write. A row may hold
   * the column (`own`) and the referenced table (`other`) of an enforced foreign key.
   */
  plainTable(table: TableMapping, bind: Bind): string;
  /**
   * An expression that is 1 if a table has a trigger. For databases where a trigger can change a row after RETURNING.
   */
  hasTriggers?(table: TableMapping): string;
  /** The suffix that makes an INSERT skip existing rows. `column` is any of the table's columns, quoted. */
  unlessPresent(column: string): string;
  /** For a database whose VALUES take no DEFAULT, selects each column's `name` and the SQL of its default `value`. */
  columnDefaults?(this: void, table: TableMapping, bind: Bind): string;
  /** A column's new value as a branch of a CASE, for a database in which all branches need one type. */
  inCase?(this: void, value: string, column: string, table: string): string;
  /** The bits of a column that is declared `integer`. */
  readonly integerBits: number;
  /** How many digits of a decimal are kept, in a database that stores decimals as floats. */
  readonly decimalDigits?: number;
  /** An instant as the text to store. A column without a zone holds UTC. */
  datetime(instant: string): string;
  /** A JSON value, or an array field's, for a column. `table` is quoted. */
  json(text: string, storage: Storage, table: string, bind: Bind): string;
  /** Converts text to a spatial value, if the column does not accept text directly. */
  shape?(text: string, srid: number | undefined): string;
  constraintError(error: DriverError): ConstraintError | undefined;
  /** Selects the columns of an index, as `name`. */
  indexColumns?(table: TableMapping, index: string, bind: Bind): string;
}
