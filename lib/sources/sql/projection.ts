/** Wraps an expression in the SQL that converts it for the driver. */
export type Conversion = (expression: string) => string;

const asItIs: Conversion = (expression) => expression;

/** The columns of a SELECT, each once, under short aliases. */
export class Projection {
  /** Whether some value must be parsed by the driver, and so cannot travel inside JSON. */
  needsDriver = false;
  private readonly sent = new Map<string, { alias: string; expression: string; convert: Conversion }>();
  private readonly carried = new Map<string, string>();
  private readonly largeAliases = new Set<string>();

  /**
   * Adds a column that the driver returns, and returns its alias.
   *
   * @param isLarge whether its values may be of any length.
   */
  add(expression: string, convert = asItIs, isLarge = false): string {
    const converted = convert(expression);
    let column = this.sent.get(converted);
    if (!column) this.sent.set(converted, (column = { alias: `c${this.sent.size}`, expression, convert }));
    if (isLarge) this.largeAliases.add(column.alias);
    return column.alias;
  }

  /** The columns whose values may be of any length. */
  get large(): string[] {
    return [...this.sent].flatMap(([converted, { alias }]) => (this.largeAliases.has(alias) ? converted : []));
  }

  /** The same columns, for a SELECT around this one. */
  passedOn(): Projection {
    const outer = new Projection();
    outer.needsDriver = this.needsDriver;
    for (const { alias } of this.sent.values()) outer.add(alias, asItIs, this.largeAliases.has(alias));
    return outer;
  }

  /** The alias of a column that is NULL exactly when `expression` is. An already selected column is reused. */
  nullLike(expression: string): string {
    for (const column of this.sent.values()) if (column.expression === expression) return column.alias;
    return this.add(`CASE WHEN ${expression} IS NOT NULL THEN 1 END`);
  }

  /** The list of a SELECT that the driver reads directly. */
  get columns(): string {
    let list = '';
    for (const [converted, { alias }] of this.sent) list += `${list && ', '}${converted} AS ${alias}`;
    return list || '1 AS c0';
  }

  /** A column that an inner SELECT hands to the one around it. Gives its alias. */
  carry(expression: string): string {
    let alias = this.carried.get(expression);
    if (alias === undefined) this.carried.set(expression, (alias = `r${this.carried.size}`));
    return alias;
  }

  /**
   * The column lists of an inner and an outer SELECT. The outer one converts values, so only the rows that reach it
   * cost time.
   */
  nested(): { inner: string; outer: string } {
    let [inner, outer] = ['', ''];
    for (const { alias, expression, convert } of this.sent.values())
      outer += `${outer && ', '}${convert(this.carry(expression))} AS ${alias}`;
    for (const [expression, alias] of this.carried) inner += `${inner && ', '}${expression} AS ${alias}`;
    return { inner: inner || '1 AS r0', outer: outer || '1 AS c0' };
  }

  /** Whether any column is converted. */
  get converts(): boolean {
    for (const [converted, { expression }] of this.sent) if (converted !== expression) return true;
    return false;
  }
}
