/** The columns of a SELECT, each once, under short aliases. */
export class Projection {
  private readonly aliases = new Map<string, string>();
  private readonly sent = new Set<string>();

  /** A column that the driver returns. Gives its alias. */
  add(expression: string): string {
    const alias = this.carry(expression);
    this.sent.add(alias);
    return alias;
  }

  /** A column that only an enclosing SELECT needs. */
  carry(expression: string): string {
    let alias = this.aliases.get(expression);
    if (alias === undefined) this.aliases.set(expression, (alias = `c${this.aliases.size}`));
    return alias;
  }

  get columns(): string {
    let list = '';
    for (const [expression, alias] of this.aliases) list += `${list && ', '}${expression} AS ${alias}`;
    return list || '1 AS c0';
  }

  /** The aliases to return from an enclosing SELECT. */
  get returned(): string {
    return [...this.sent].join(', ') || 'c0';
  }
}
