import type { Source } from '../../query/source/source';
import type { ColumnDescription, RelationDescription, TableDescription } from '../define/define-schema';

export interface ConformanceColumn extends ColumnDescription {
  readonly nullable: boolean;
  readonly generated: boolean;
  /** Whether it holds a list of `type`. */
  readonly array?: boolean;
  readonly unique?: boolean;
  /** A decimal's digits after the point. */
  readonly scale?: number;
}

export interface ConformanceRelation extends RelationDescription {
  readonly many: boolean;
  /** For a junction, its table, with the column that holds this table's id and the one that holds the related id. */
  readonly through?: { readonly table: string; readonly own: string; readonly related: string };
}

/** It is plain JSON, and `defineSchema` takes it as it is. */
export interface ConformanceTable extends TableDescription {
  readonly columns: Readonly<Record<string, ConformanceColumn>>;
  readonly primaryKey: readonly string[];
  readonly relations: Readonly<Record<string, ConformanceRelation>>;
  /** Bigints, decimals, dates and datetimes are strings. No text is longer than 500 characters. */
  readonly rows: readonly Readonly<Record<string, unknown>>[];
}

/** By name. A table comes after those that it refers to. */
export type ConformanceTables = Readonly<Record<string, ConformanceTable>>;

export interface ConformanceOptions {
  /**
   * Makes the store hold just these rows, and gives the source of each table by its name. It is called before the first
   * test, and again after each test that has written.
   */
  create(tables: ConformanceTables): ((table: string) => Source) | Promise<(table: string) => Source>;
  /** The reason to leave a test out, by its name. */
  readonly skip?: Readonly<Record<string, string>>;
  /** It decides the random queries and writes. @default 1 */
  readonly seed?: number;
  /** How many queries or writes each random test makes. @default 50 */
  readonly runs?: number;
}

export interface ConformanceTest {
  readonly name: string;
  /** The reason that `skip` gives for it. */
  readonly skip: string | undefined;
  /** It rejects if the source fails. The tests of one suite share a store, so they take turns. */
  run(this: void): Promise<void>;
}
