import type { Field } from './contract';

export type DialectName = 'postgres' | 'mysql' | 'sqlite';

/** A source's property inside raw SQL. */
export class ColumnReference {
  constructor(
    readonly property: string,
    /** @internal Lets a custom operator reach a path inside JSON. */
    readonly field?: Field,
  ) {}
}

/** Raw SQL with bound values. Make one with the `sql` tag. */
export class Sql {
  constructor(
    readonly strings: readonly string[],
    readonly values: readonly unknown[],
    readonly variants: Readonly<Partial<Record<DialectName, Sql>>> = {},
    readonly evaluate?: (row: never) => unknown,
  ) {}

  /** Another spelling for one database. */
  on(dialect: DialectName, variant: Sql): Sql {
    return new Sql(this.strings, this.values, { ...this.variants, [dialect]: variant }, this.evaluate);
  }

  /** The same meaning for `fromArray`, which passes its own row. */
  inMemory<Row>(evaluate: (row: Row) => unknown): Sql {
    return new Sql(this.strings, this.values, this.variants, evaluate);
  }
}

/**
 * Raw SQL for a condition or a computed field. Each `${value}` is bound, never pasted; an array is bound as a
 * comma-separated list, and fragments nest.
 *
 * @example
 * ```ts
 * query.where(sql`length(${sql.column('name')}) > ${minimum}`);
 * ```
 */
export function sql(strings: TemplateStringsArray, ...values: unknown[]): Sql {
  if (!Array.isArray(strings) || !('raw' in strings))
    throw new TypeError('sql is a template tag: write sql`…`, not sql(…)');
  if (values.includes(undefined))
    throw new TypeError(`A value in sql\`${strings.join('?')}\` is undefined. Pass null to bind NULL.`);
  return new Sql(strings, values);
}

/** The column behind a property of the source: an entity's property, or a key of a mapping's `columns`. */
sql.column = (property: string): ColumnReference => new ColumnReference(property);
