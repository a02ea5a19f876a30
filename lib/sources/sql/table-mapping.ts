import type { Sql } from '../../query/conditions/sql';

/** Where a source's properties and relations are in the database. */
export interface TableMapping {
  /** A table or view, or a query in brackets: sql`(SELECT … GROUP BY …)`. */
  readonly table: string | Sql;
  readonly schema?: string | undefined;
  /** By property. A property that is not listed is the column of the same name. */
  readonly columns?: Readonly<Record<string, string | ColumnMapping>>;
  /** By the relation's name. */
  readonly relations?: Readonly<Record<string, RelationMapping>>;
  /** The column that is set on soft-deleted rows, which are then left out. */
  readonly softDelete?: string | undefined;
  /** A condition that every row must pass. */
  readonly where?: Sql | undefined;
  /** @internal The entity that this was read from. Its columns are all listed, so any other property is a mistake. */
  readonly entity?: string;
  /** @internal The properties of the primary key, where it is known. */
  readonly primaryKey?: readonly string[] | undefined;
}

export interface ColumnMapping {
  /** @default the property's name */
  readonly name?: string;
  /** The SQL type, such as `varchar`, `enum` or `float`. Without it the statement must allow for any. */
  readonly type?: string;
  /** @default the field's */
  readonly nullable?: boolean;
  readonly scale?: number | undefined;
  /** Converts between the field's values and the column's. Ranges and sorts go by the column's. */
  readonly transformer?: { to(value: never): unknown; from(value: never): unknown } | undefined;
  /** @internal The most characters of text, or digits of a decimal, where `type` does not say. */
  readonly size?: number | undefined;
  /** @internal */
  readonly unsigned?: boolean;
  /** @internal */
  readonly driver?: DriverValues;
  /** @internal Whether it is a native array of `type`. */
  readonly array?: boolean;
  /** @internal Turns the column into the one form that is read and compared, where it may hold others. */
  readonly normalize?: ((column: string) => string) | undefined;
  /** @internal An expression on the quoted alias, in place of a column. */
  readonly expression?: ((alias: string) => string) | undefined;
}

/** @internal What an ORM makes of a column's values. */
export interface DriverValues {
  /** The expression that the ORM would select. */
  select(expression: string): string;
  /** The entity's value for what that gives, after the column's transformer. */
  load(selected: unknown): unknown;
  /** The parameter for an entity's value, after the transformer. It may throw for one that it cannot take. */
  store(value: unknown): unknown;
  /** What SQL compares, if the column's type is none of ours. */
  readonly specialType: 'string' | 'bigint';
  readonly srid: number | undefined;
}

export interface RelationMapping {
  /** The related table. A function lets mappings refer to each other. */
  readonly table: string | TableMapping | (() => TableMapping);
  /** Pairs of this table's column and the related table's, or the junction table's: `{ shelter_id: 'id' }`. */
  readonly on: Readonly<Record<string, string>>;
  /** A junction table, with pairs of its column and the related table's. */
  readonly through?: Pick<TableMapping, 'table' | 'schema'> & { readonly on: Readonly<Record<string, string>> };
  /** @internal Whether a row can have several, where that is known. */
  readonly many?: boolean;
  /** Whether this table's columns refer to the related one's, as a foreign key does. @default true if those are its DTO's id */
  readonly owning?: boolean;
}
