import type { Issue } from '../../query/errors/errors';
import { takesList } from '../../query/conditions/operators';
import { limitExceeded } from '../../query/limits/limit-exceeded';
import type { ListSettings } from '../../query/list-settings';
import { Invalid } from '../../query/values/invalid';
import type { FilterTerm, Sent } from '../terms';
import { tokenize, type Token } from './tokenize';

class Failure extends Error {
  constructor(readonly invalid: Invalid) {
    super(invalid.reason);
  }
}

/**
 * Parses `filter=`, in one pass with one token of look-ahead:
 *
 *     expression = term { "or" term }
 *     term       = factor { "and" factor }
 *     factor     = "not" factor | "(" expression ")" | relation ("any" | "all" | "none") "(" expression ")"
 *                | path operator value
 *     value      = bare word | JSON string | "(" value { "," value } ")"
 */
export function parseExpression(
  text: string,
  property: string,
  { limits, operators }: ListSettings,
): FilterTerm | Invalid {
  const tokens = tokenize(text);
  let at = 0;

  const peek = (): Token => tokens[at]!;
  const accept = (keyword: string) => peek().kind !== 'string' && peek().text.toLowerCase() === keyword && ++at > 0;
  const expect = (symbol: string) => accept(symbol) || fail(`"${symbol}"`);

  function fail(expected: string): never {
    const { kind, text, position } = peek();
    const found =
      kind === 'end' ? 'the end' : kind === 'broken' ? 'a string that is not valid JSON' : `"${text.slice(0, 40)}"`;
    throw new Failure(
      new Invalid('invalid_syntax', `has a syntax error at position ${position}: expected ${expected}, found ${found}`),
    );
  }

  function take(expected: string, ...kinds: Token['kind'][]): string {
    return kinds.includes(peek().kind) ? tokens[at++]!.text : fail(expected);
  }

  function series(kind: 'and' | 'or', member: () => FilterTerm): FilterTerm {
    const terms = [member()];
    while (accept(kind)) terms.push(member());
    return terms.length > 1 ? { kind, terms } : terms[0]!;
  }

  const expression = (depth: number): FilterTerm => series('or', () => series('and', () => factor(depth)));

  function closed(depth: number): FilterTerm {
    const term = expression(depth + 1);
    expect(')');
    return term;
  }

  function factor(depth: number): FilterTerm {
    if (depth > limits.expressionDepth) throw new Failure(limitExceeded('expressionDepth', limits));
    // `not (` is one level, not two.
    if (accept('not')) return { kind: 'not', term: accept('(') ? closed(depth) : factor(depth + 1) };
    if (accept('(')) return closed(depth);

    const path = take('a field', 'word');
    const operator = take('an operator', 'word').toLowerCase();
    if (operator === 'any' || operator === 'all' || operator === 'none') {
      expect('(');
      return { kind: operator, path, term: closed(depth), property };
    }
    return { kind: 'field', path, operator, values: values(takesList(operator, operators)), literal: true, property };
  }

  function values(list: boolean): string[] {
    const value = () => take('a value', 'word', 'string');
    if (!list || !accept('(')) return [value()];
    const items = [value()];
    while (accept(',')) items.push(value());
    expect(')');
    return items;
  }

  try {
    const term = expression(0);
    return peek().kind === 'end' ? term : fail('"and", "or" or the end');
  } catch (error) {
    if (error instanceof Failure) return error.invalid;
    throw error;
  }
}

/** The terms of all the values of a parameter. One with a syntax error is left out, and reported. */
export function parseExpressions(
  { property, value: texts }: Sent<readonly string[]>,
  settings: ListSettings,
  issues: Issue[],
): FilterTerm[] {
  return texts.flatMap((text) => {
    const term = parseExpression(text, property, settings);
    if (!(term instanceof Invalid)) return term;
    issues.push(term.at(property));
    return [];
  });
}
