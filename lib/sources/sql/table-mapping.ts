import type { Sql } from '../../query/conditions/sql';

/** Maps a source's properties and relations to a table and its columns. */
export interface TableMapping {
  /** A table or view, or a query in brackets: sql`(SELECT … GROUP BY …)`. */
  readonly table: string | Sql;
  /** The database schema that holds the table. */
  readonly schema?: string | undefined;
  /** The column of each property. A property that is not listed uses the column of the same name. */
  readonly columns?: Readonly<Record<string, string | ColumnMapping>>;
  /** The join of each relation, by the relation's name. */
  readonly relations?: Readonly<Record<string, RelationMapping>>;
  /** The column that is set on soft-deleted rows, which are then left out. */
  readonly softDelete?: string | undefined;
  /** A condition that every row must pass. */
  readonly where?: Sql | undefined;
  /**
   * @internal The entity that this mapping was read from. All its columns are listed, so any other property is a
   * mistake.
   */
  readonly entity?: string;
  /** @internal The properties of the primary key, where it is known. */
  readonly primaryKey?: readonly string[] | undefined;
}

/** Describes the column of one property. */
export interface ColumnMapping {
  /** The column's name. @default the property's name */
  readonly name?: string;
  /** The SQL type, such as `varchar`, `enum` or `float`. Without it, the generated SQL has to work for any type. */
  readonly type?: string;
  /** Whether the column allows NULL. @default the field's `nullable` */
  readonly nullable?: boolean;
  /** A decimal's digits after the point. */
  readonly scale?: number | undefined;
  /** Converts field values to column values (`to`) and back (`from`). Range filters and sorts use the column values. */
  readonly transformer?: { to(value: never): unknown; from(value: never): unknown } | undefined;
  /** @internal The most characters of text, or digits of a decimal, where `type` does not say. */
  readonly size?: number | undefined;
  /** @internal */
  readonly unsigned?: boolean;
  /** @internal */
  readonly driver?: DriverValues;
  /** @internal Whether it is a native array of `type`. */
  readonly array?: boolean;
  /** @internal Wraps the column in SQL that normalizes it for reads and comparisons, if it can hold several formats. */
  readonly normalize?: ((column: string) => string) | undefined;
  /** @internal An expression on the quoted alias, in place of a column. */
  readonly expression?: ((alias: string) => string) | undefined;
}

/** @internal How an ORM converts a column's values. */
export interface DriverValues {
  /** The expression that the ORM would select. */
  select(expression: string): string;
  /** Converts the selected value to the entity's value, including the column's transformer. */
  load(selected: unknown): unknown;
  /** Converts an entity's value to a parameter, including the transformer. It may throw for an invalid value. */
  store(value: unknown): unknown;
  /** The type that SQL compares, if the column's type matches no field type. */
  readonly specialType: 'string' | 'bigint';
  readonly srid: number | undefined;
}

/** Describes how a relation joins two tables. */
export interface RelationMapping {
  /** The related table. A function lets mappings refer to each other. */
  readonly table: string | TableMapping | (() => TableMapping);
  /** Maps this table's columns to those of the related table, or of the junction table: `{ shelter_id: 'id' }`. */
  readonly on: Readonly<Record<string, string>>;
  /** The junction table of a many-to-many relation. Its `on` maps its columns to those of the related table. */
  readonly through?: Pick<TableMapping, 'table' | 'schema'> & { readonly on: Readonly<Record<string, string>> };
  /** @internal Whether a row can have several related rows, if that is known. */
  readonly many?: boolean;
  /** Whether this table holds the foreign key. @default true if the related columns in `on` are the related DTO's id */
  readonly owning?: boolean;
}
