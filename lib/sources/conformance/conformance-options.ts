import type { Source } from '../../query/source/source';
import type { ColumnDescription, RelationDescription, TableDescription } from '../define/define-schema';

/** A column of a table that the conformance tests need. */
export interface ConformanceColumn extends ColumnDescription {
  /** Whether the column allows NULL. */
  readonly nullable: boolean;
  /** Whether the store must generate the column's values. */
  readonly generated: boolean;
  /** Whether the column holds an array of `type`. */
  readonly array?: boolean;
  /** Whether the column has a unique constraint. */
  readonly unique?: boolean;
  /** A decimal's digits after the point. */
  readonly scale?: number;
}

/** A relation between two tables that the conformance tests need. */
export interface ConformanceRelation extends RelationDescription {
  /** Whether a row can have several related rows. */
  readonly many: boolean;
  /** For a junction, its table, with the column that holds this table's id and the one that holds the related id. */
  readonly through?: { readonly table: string; readonly own: string; readonly related: string };
}

/**
 * A table that the conformance tests need, with its rows. It is plain JSON, which `defineSchema()` accepts unchanged.
 */
export interface ConformanceTable extends TableDescription {
  readonly columns: Readonly<Record<string, ConformanceColumn>>;
  /** The columns of the primary key. */
  readonly primaryKey: readonly string[];
  readonly relations: Readonly<Record<string, ConformanceRelation>>;
  /** The rows to store. Bigints, decimals, dates and datetimes are strings. No text is longer than 500 characters. */
  readonly rows: readonly Readonly<Record<string, unknown>>[];
}

/** The tables by name. Each table comes after the tables that it refers to. */
export type ConformanceTables = Readonly<Record<string, ConformanceTable>>;

/** The options of `conformanceTests()`. */
export interface ConformanceOptions {
  /**
   * Resets the store to exactly these tables and rows, and returns a function that gives each table's source. It is
   * called before the first test, and again after each test that has written.
   */
  create(tables: ConformanceTables): ((table: string) => Source) | Promise<(table: string) => Source>;
  /** The tests to skip: each key is a test's name, and its value is the reason. */
  readonly skip?: Readonly<Record<string, string>>;
  /** The seed of the random queries and writes. @default 1 */
  readonly seed?: number;
  /** How many queries or writes each random test makes. @default 50 */
  readonly runs?: number;
}

/** One test to register with your test runner. */
export interface ConformanceTest {
  /** The test's name, which is also its key in the `skip` option. */
  readonly name: string;
  /** The reason from the `skip` option, if this test should be skipped. */
  readonly skip: string | undefined;
  /**
   * Runs the test, and rejects if the source fails it. The tests of one suite share a store, so they run one at a time.
   */
  run(this: void): Promise<void>;
}
