import type { Issue } from '../../../query/errors/errors';
import { limitExceeded } from '../../../query/limits/limit-exceeded';
import { Invalid } from '../../../query/values/invalid';
import { quote } from '../../check/suggest';
import type { ListDefinition } from '../../syntax';
import type { FilterTerm } from '../../terms';
import { readColumn, termOf } from './read-column';

// A bracket; or a word, in which quotes protect spaces and brackets; or a quote that is never closed.
const TOKEN = /[()]|(?:[^ \t\r\n()"']|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')+|["'].*/gs;
const QUOTED = /"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'/gs;

/**
 * Parses version 15's `filter=`. `NOT` is carried down to the leaves, where it keeps SQL's meaning.
 *
 *     expression = term { "OR" term }
 *     term       = factor { "AND" factor }
 *     factor     = "NOT" factor | "(" expression ")" | path "=" value
 */
export function parseFilterExpression(text: string, list: ListDefinition, issues: Issue[]): FilterTerm | Invalid {
  const { limits } = list.settings;
  const tokens = [...text.matchAll(TOKEN)];
  let at = 0;
  let failure: Invalid | undefined;

  const accept = (keyword: string) => !failure && tokens[at]?.[0].toUpperCase() === keyword && ++at > 0;

  function fail(invalid: Invalid): FilterTerm {
    failure ??= invalid;
    return { kind: 'and', terms: [] };
  }

  function expected(what: string): FilterTerm {
    const token = tokens[at];
    const found = `expected ${what}, found ${token ? quote(token[0]) : 'the end'}`;
    const position = (token?.index ?? text.length) + 1;
    return fail(new Invalid('invalid_syntax', `has a syntax error at position ${position}: ${found}`));
  }

  function series(keyword: 'AND' | 'OR', negated: boolean, member: () => FilterTerm): FilterTerm {
    const terms = [member()];
    while (accept(keyword)) terms.push(member());
    return { kind: (keyword === 'AND') === negated ? 'or' : 'and', terms };
  }

  const expression = (negated: boolean, depth: number): FilterTerm =>
    series('OR', negated, () => series('AND', negated, () => factor(negated, depth)));

  function factor(negated: boolean, depth: number): FilterTerm {
    if (depth > limits.expressionDepth) return fail(limitExceeded('expressionDepth', limits));
    // `NOT (` is one level, not two.
    if (accept('NOT')) return factor(!negated, tokens[at]?.[0] === '(' ? depth : depth + 1);
    if (accept('(')) {
      const term = expression(negated, depth + 1);
      return accept(')') ? term : expected('")"');
    }
    const word = tokens[at]?.[0] ?? '';
    if (/["']/.test(word.replace(QUOTED, ''))) return expected('a closing quote');
    const leaf = word.replace(QUOTED, (_, double?: string, single?: string) =>
      (double ?? single!).replace(/\\(["'\\])/g, '$1'),
    );
    const equals = leaf.indexOf('=');
    if (equals < 1) return expected('path=value');
    at++;
    return termOf(readColumn(leaf.slice(0, equals), leaf.slice(equals + 1), 'filter', list, issues, negated));
  }

  const term = expression(false, 0);
  if (at < tokens.length) expected('AND, OR or the end');
  return failure ?? term;
}
