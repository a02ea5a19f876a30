export interface Token {
  readonly kind: 'word' | 'string' | 'symbol' | 'broken' | 'end';
  readonly text: string;
  /** From 1. */
  readonly position: number;
}

/** Bare words, JSON strings, brackets and commas. The last token is always `end`. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  const start = /[(),"]|[^\s(),"]+/g;
  for (let match = start.exec(text); match; match = start.exec(text)) {
    const position = match.index + 1;
    if (match[0] !== '"') {
      tokens.push({ kind: '(),'.includes(match[0]) ? 'symbol' : 'word', text: match[0], position });
      continue;
    }
    let end = position;
    while (end < text.length && text[end] !== '"') end += text[end] === '\\' ? 2 : 1;
    start.lastIndex = end + 1;
    try {
      tokens.push({ kind: 'string', text: JSON.parse(text.slice(match.index, end + 1)) as string, position });
    } catch {
      tokens.push({ kind: 'broken', text: '"', position });
      break;
    }
  }
  return [...tokens, { kind: 'end', text: '', position: text.length + 1 }];
}
