import type { Comparator } from '../../../query/conditions/condition';
import type { DialectName } from '../../../query/conditions/sql';
import type { TextPattern } from '../../../query/conditions/text-pattern';
import type { Row } from '../../../query/rows/row';
import type { Scalar } from '../../../query/values/value-type';
import type { Storage } from '../storage';

/** Adds a parameter and gives its placeholder. */
export type Bind = (value: unknown) => string;

/** The properties of a driver's error that dialects read. */
export interface DriverError {
  readonly code?: unknown;
  readonly errno?: unknown;
  readonly message?: unknown;
  /** PostgreSQL's context for the error. */
  readonly where?: unknown;
}

/**
 * The kinds of database errors.
 * - `value`: a bound value does not fit its column.
 * - `complexity`: the statement exceeds one of the database's limits.
 * - `refused`: the database rejected the work for now, as in a deadlock.
 * - `unavailable`: the statement's outcome is unknown.
 */
export type Fault = 'value' | 'complexity' | 'refused' | 'unavailable';

/** All that differs between databases. The compiler asks for a capability, never for a name. */
export interface Dialect {
  /** Chooses among the variants of raw SQL. */
  readonly name: DialectName;
  /** `$1` rather than `?`. */
  readonly numbersParameters: boolean;
  /**
   * How a cursor seeks past several keys so that an index is used: with a row value for each sort direction, with one
   * OR, or with a UNION branch for each key.
   */
  readonly seek: 'row' | 'or' | 'branches';
  /** Whether keys that a branch fixes must stay in its ORDER BY for the planner to see that an index fits. */
  readonly ordersByFixedKeys: boolean;
  /** Whether drivers have only one connection, so that our statements must be queued. */
  readonly singleConnection: boolean;
  /** The suffix that makes a SELECT lock its rows. */
  readonly lock: string;
  /** The suffix that makes a SELECT see the latest rows rather than the transaction's first snapshot. */
  readonly readLatest?: string;
  /** The maximum number of parameters in a statement, if the driver does not enforce it. */
  readonly mostParameters?: number;
  /** A setting for the transaction of a statement with many subqueries. */
  readonly forManySubqueries?: string;
  /** Whether any failed statement makes its transaction or savepoint roll back, even at a COMMIT. */
  readonly errorsEndTransaction?: boolean;
  /** Whether an error says that the whole transaction has been rolled back, savepoints and all. */
  hasRolledBack?(error: DriverError): boolean;
  /** Whether an error is a deadlock or a serialization failure, so that a retry of the transaction may succeed. */
  hasLost?(error: DriverError): boolean;
  /** Whether a SELECT computes its columns before it sorts and limits, so that they are better computed outside it. */
  readonly convertsEveryMatch?: boolean;
  /** Wraps a SELECT so that it gives all its rows as one JSON value, which saves a round trip. */
  readonly rowsAsJson?: (select: string) => string;
  /** Asks the planner how many rows a SELECT has. */
  readonly estimate?: { readonly filtered: boolean; sql(select: string): string; read(rows: readonly Row[]): number };

  quote(identifier: string): string;
  asText(expression: string): string;
  /** Converts a value to text that is equal only for identical values, whatever their type and collation. */
  fingerprint(expression: string): string;
  /** Tests that text equals one of `texts` exactly, ignoring the collation. It uses no index. */
  isExactly(expression: string, texts: readonly string[], bind: Bind): string;
  /** The length of a value that `read` has selected. */
  size(expression: string): string;
  /** Reads text, or a native enum's label, as a number with at most `scale` digits after the point. */
  asNumber(expression: string, scale: number | undefined): string;
  /** Converts a column of a type that cannot be read, compared or sorted as its field's. */
  asDeclared?(expression: string, storage: Storage): string;
  /** Selects a value so that no driver setting or time zone changes it. */
  read(expression: string, storage: Storage): string;
  /** Selects a value at full precision, to be bound again by `bindKey`. */
  readKey(expression: string, storage: Storage): string;
  bindKey(key: string, storage: Storage, bind: Bind): string;
  bindValue(value: Scalar, storage: Storage, bind: Bind, expression: string): string;
  /** The expression as it is compared with a client's value. */
  comparable?(expression: string, storage: Storage): string;
  /** Overrides `expression = value`, or `IS NULL`, for a key that a keyset branch fixes. */
  fix?(expression: string, value: string | null): string;
  /** Overrides `expression < value`. */
  compare?(expression: string, comparator: Comparator, value: Scalar, storage: Storage, bind: Bind): string | undefined;
  /** Tests that a column holds a valid date, if it can hold invalid ones such as MySQL's zero dates. */
  isRealDate?(expression: string, storage: Storage): string | undefined;
  /** How a subquery of an UPDATE or DELETE must refer to the table that is being written. */
  besideWrite?(table: string): string;
  match(expression: string, pattern: TextPattern, bind: Bind): string;
  /** Text without the combining marks that stand for accents. Composed letters stay. */
  withoutAccentMarks(expression: string, bind: Bind): string;
  has(expression: string, value: Scalar, storage: Storage, bind: Bind): string;
  /** The value at `storage.path`, or NULL if it is missing or of another type. */
  jsonPath(column: string, storage: Storage): string;
  /** `nullsFirst` is absent where there are no NULLs. */
  orderBy(expression: string, descending: boolean, nullsFirst: boolean | undefined): string;
  fault(error: DriverError): Fault | undefined;
}
