/** A kind of SQL database. `mysql` includes MariaDB. */
export type DialectName = 'postgres' | 'mysql' | 'sqlite';

/** Raw SQL with bound values. Make one with the `sql` tag. */
export class Sql {
  constructor(
    readonly strings: readonly string[],
    readonly values: readonly unknown[],
    readonly variants: Readonly<Partial<Record<DialectName, Sql>>> = {},
    readonly evaluate?: (row: never) => unknown,
  ) {}

  /** Returns a fragment that uses `variant` on one kind of database, and this SQL on the others. */
  on(dialect: DialectName, variant: Sql): Sql {
    return new Sql(this.strings, this.values, { ...this.variants, [dialect]: variant }, this.evaluate);
  }

  /** Adds a JavaScript equivalent for `fromArray`, which cannot run SQL. The callback gets a row of the array. */
  inMemory<Row>(evaluate: (row: Row) => unknown): Sql {
    return new Sql(this.strings, this.values, this.variants, evaluate);
  }
}
