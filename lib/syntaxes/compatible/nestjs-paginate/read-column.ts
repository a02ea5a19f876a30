import type { Quantifier } from '../../../query/conditions/condition';
import type { Issue } from '../../../query/errors/errors';
import { Invalid } from '../../../query/values/invalid';
import type { ListDefinition } from '../../syntax';
import type { FieldTerm, FilterTerm } from '../../terms';
import { childPath } from '../parsing/child-path';
import { bare, type Meanings } from '../parsing/meanings';

export const operators: Meanings = {
  $eq: { operator: 'eq' },
  $gt: { operator: 'gt' },
  $gte: { operator: 'gte' },
  $lt: { operator: 'lt' },
  $lte: { operator: 'lte' },
  $in: { operator: 'in' },
  $btw: { operator: 'between' },
  $ilike: { operator: 'contains', exactCase: false },
  $sw: { operator: 'starts_with', exactCase: false },
  $contains: { operator: 'has' },
  $null: { operator: 'null' },
};
const quantifiers = ['$any', '$all', '$none'];
const joiners = ['$and', '$or'];

/** One `path=[tokens:]value`. */
export interface Column {
  /** The related rows that it tests, or `''` when `term` starts at the listed DTO. */
  readonly relation: string;
  readonly quantifier: Quantifier;
  readonly term: FilterTerm;
  /** Version 14's `$and` or `$or`. */
  readonly joiner: string | undefined;
  readonly property: string;
}

/** @param negated asks for SQL's NOT of it. Behind a relation, that is "no related row passes". */
export function readColumn(
  name: string,
  raw: string,
  property: string,
  list: ListDefinition,
  issues: Issue[],
  negated = false,
): Column {
  const { tokens, value } = splitTokens(raw);
  const word = tokens.findLast((token) => Object.hasOwn(operators, token));
  const written = tokens.findLast((token) => quantifiers.includes(token))?.slice(1) as Quantifier | undefined;
  const joiner = tokens.findLast((token) => joiners.includes(token));
  // Embedded columns are written `home.(address.city)`.
  const path = name.replace(/[()]/g, '');
  const { relation, many, rest } = childPath(list, path);
  const related = relation !== '' && rest !== '';
  const not = tokens.includes('$not') !== (negated && !related);
  const field = { kind: 'field', path, property, literal: true, negation: not ? 'sql' : undefined } as const;
  const direct = (term: FilterTerm): Column => ({ relation: '', quantifier: 'any', term, joiner, property });
  const refuse = (invalid: Invalid) => {
    issues.push(invalid.at(property));
    return direct({ kind: 'and', terms: [] });
  };

  if (relation !== '' && rest === '' && written && written !== 'all' && !word && value === undefined) {
    return direct({ ...field, operator: 'null', values: [String(written === 'none')] });
  }
  if (!related && written && written !== 'any') {
    return refuse(new Invalid('not_supported', `can only have $${written} on a field behind a relation`));
  }
  if (value === undefined && word !== '$null') return refuse(new Invalid('invalid_syntax', 'needs a value'));

  // Through a to-one relation a plain path gives the same rows, and handlers with their own data can read it.
  const quantified = related && (many || negated || word === '$null' || (written ?? 'any') !== 'any');
  const term = testOf({ ...field, path: quantified ? rest : path, values: [] }, word, value ?? '');
  if (!quantified) return direct(term);
  const column = { relation, quantifier: written ?? 'any', term, joiner, property };
  return negated ? direct({ kind: 'not', term: termOf(column) }) : column;
}

/** A column's test, from the listed DTO. */
export function termOf({ relation: path, quantifier: kind, term, property }: Column): FilterTerm {
  if (path === '') return term;
  const quantified = { kind, path, term, property };
  // nestjs-paginate's `$all` also wants at least one.
  return kind === 'all' ? { kind: 'and', terms: [{ ...quantified, kind: 'any' }, quantified] } : quantified;
}

function splitTokens(raw: string): { tokens: string[]; value: string | undefined } {
  const parts = raw.split(':');
  const isToken = (part: string) =>
    Object.hasOwn(operators, part) || part === '$not' || quantifiers.includes(part) || joiners.includes(part);
  let count = 0;
  // An operator is the last token, unless `$not` or `$null` follows it. So `$eq:$in` looks for the text `$in`.
  while (count < parts.length && count < 4 && isToken(parts[count]!)) {
    const afterOperator = parts.slice(0, count).some((part) => Object.hasOwn(operators, part));
    if (afterOperator && parts[count] !== '$null' && !(parts[count] === '$not' && count + 1 < parts.length)) break;
    count++;
  }
  return { tokens: parts.slice(0, count), value: count < parts.length ? parts.slice(count).join(':') : undefined };
}

function testOf(field: FieldTerm, word: string | undefined, value: string): FilterTerm {
  const term = { ...field, ...(word ? operators[word] : bare) };
  const items = value.split(',').map((item) => (word === '$btw' ? item : item.trim()));
  if (word === '$null') return { ...term, values: ['true'] };
  if (word === '$in' || word === '$btw') return { ...term, values: items };
  if (word !== '$contains') return { ...term, values: [value], split: word ? undefined : (list) => list.split(',') };
  return { kind: term.negation ? 'or' : 'and', terms: items.map((item) => ({ ...term, values: [item] })) };
}
