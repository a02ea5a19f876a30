/** A bracket, a word or a dotted path. `name` is the unquoted word, or the first one of the path. */
export interface SqlToken {
  readonly text: string;
  readonly name: string | undefined;
  readonly dotted: boolean;
}

const AFTER_TABLE = /^(WHERE|ON|USING|JOIN|INNER|LEFT|RIGHT|FULL|CROSS|GROUP|ORDER|HAVING|LIMIT|UNION)$/i;
const BRACKETED: SqlToken = { text: '()', name: undefined, dotted: false };

/** The aliases that the tokens refer to, without those that a subquery among them declares for itself. */
export function outerAliases(tokens: IterableIterator<SqlToken>): string[] {
  const level: SqlToken[] = [];
  const aliases: string[] = [];
  for (let next = tokens.next(); !next.done && next.value.text !== ')'; next = tokens.next()) {
    const token = next.value;
    if (token.text === '(') aliases.push(...outerAliases(tokens));
    else if (token.dotted && token.name) aliases.push(token.name);
    level.push(token.text === '(' ? BRACKETED : token);
  }
  if (!is(level[0], /^(SELECT|WITH)$/i)) return aliases;
  const declared = level.map((_, index) => declaredAt(level, index));
  return aliases.filter((alias) => !declared.includes(alias));
}

function declaredAt(level: readonly SqlToken[], index: number): string | undefined {
  if (!is(level[index], /^(FROM|JOIN)$/i) || is(level[index - 1], /^DISTINCT$/i)) return undefined;
  const [table, next, afterNext] = level.slice(index + 1, index + 4);
  const alias = is(next, /^AS$/i) ? afterNext : !next || is(next, AFTER_TABLE) ? table : next;
  return alias?.dotted ? undefined : alias?.name;
}

function is(token: SqlToken | undefined, keyword: RegExp): boolean {
  return token !== undefined && keyword.test(token.text);
}
