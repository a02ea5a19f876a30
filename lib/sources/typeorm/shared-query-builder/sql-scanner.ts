import { outerAliases } from './outer-aliases';

const NAME = String.raw`[\p{L}\p{N}_$]+`;

function tokens(literals: string[], quoted: string[], lineComment: string): RegExp {
  const identifier = [NAME, ...quoted].join('|');
  const kinds = [
    ...literals,
    String.raw`/\*[^]*?\*/`,
    String.raw`(?<comment>(?:${lineComment})[^\n]*)`,
    `::(?:${NAME})?`,
    String.raw`:(?<spread>\.\.\.)?(?<parameter>[\w.]+)`,
    String.raw`(?<head>${identifier})(?<path>(?:\.(?:${identifier}|\*))+)?`,
    '[()]',
  ];
  return new RegExp(kinds.join('|'), 'gu');
}

const BACKTICKED = '`(?:[^`]|``)*`';
const ESCAPED_STRING = String.raw`'(?:[^'\\]|\\[^]|'')*'`;

const STANDARD = tokens(
  ["'(?:[^']|'')*'", `[eE]${ESCAPED_STRING}`, String.raw`\$(?<tag>[\p{L}_]\w*|)\$[^]*?\$\k<tag>\$`],
  ['"(?:[^"]|"")*"', BACKTICKED],
  '--',
);
const BACKTICK_FAMILY = tokens(
  [ESCAPED_STRING],
  [String.raw`"(?:[^"\\]|\\[^]|"")*"`, BACKTICKED],
  String.raw`--(?=\s|$)|#`,
);

/** Finds aliases, parameters and brackets in a piece of SQL, and never inside its strings or comments. */
export class SqlScanner {
  private readonly pattern: RegExp;

  /** Databases that quote names with backticks also have their own string escapes and comments. */
  constructor(identifierQuote: string) {
    this.pattern = identifierQuote === '`' ? BACKTICK_FAMILY : STANDARD;
  }

  /** The aliases of the enclosing query that the SQL refers to. */
  aliases(sql: string): string[] {
    const words = [...sql.matchAll(this.pattern)].flatMap(({ 0: text, groups }) => {
      const name = groups?.head?.replace(/^["`]|["`]$/g, '');
      return name || text === '(' || text === ')' ? [{ text, name, dotted: groups?.path !== undefined }] : [];
    });
    return outerAliases(words.values());
  }

  parameters(sql: string): { name: string; spread: boolean }[] {
    return [...sql.matchAll(this.pattern)].flatMap(({ groups }) =>
      groups?.parameter ? [{ name: groups.parameter, spread: groups.spread !== undefined }] : [],
    );
  }

  isBalanced(sql: string): boolean {
    let depth = 0;
    for (const [token] of sql.matchAll(this.pattern)) {
      if (token === '(') depth++;
      if (token === ')' && --depth < 0) return false;
    }
    return depth === 0;
  }

  /** Renames parameters, and drops line comments, which would swallow a closing bracket. */
  rewrite(sql: string, names: ReadonlyMap<string, string>): string {
    let result = '';
    let end = 0;
    for (const { 0: token, index, groups } of sql.matchAll(this.pattern)) {
      const name = groups?.parameter && names.get(groups.parameter);
      if (!name && !groups?.comment) continue;
      result += sql.slice(end, index) + (name ? `:${groups?.spread ?? ''}${name}` : ' ');
      end = index + token.length;
    }
    return result + sql.slice(end);
  }
}
