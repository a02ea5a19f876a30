export type DialectName = 'postgres' | 'mysql' | 'sqlite';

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
